"""The policy against made-up engines, with no graph. Equal shares must fail each scenario."""

import math

import pytest

from maxclique._solver.ledger import WORK_A_SECOND, Ledger, Prospects
from maxclique._solver.policy import Policy, Standing

GAP = 10**9


class EqualShares(Policy):
    def weights(self, ledger, running, standing):
        return [1] * len(running)


def never(work):
    return 0


def steadily(work):
    """It closes the gap in 4e8 units of work."""
    return GAP * work // (4 * 10**8)


def engine(gain=never, is_search=False, needs=math.inf, reached=None, promise=math.inf):
    return locals()


def shares(policy, engines, total=10**8, gap=GAP, has_deadline=False):
    """The share of all work that each engine has had in the end, which may be a deadline."""
    ledger, length = Ledger(), policy.first_round
    accounts = [ledger.open(name, each["is_search"]) for name, each in engines.items()]
    while ledger.proof_work + ledger.searched < total:
        left = gap - sum(account.gain for account in accounts)
        limit = total / WORK_A_SECOND if has_deadline else math.inf
        standing = Standing(length, left, policy.turn_within(limit), limit - ledger.seconds()[0])
        grants = policy.grants(ledger, accounts, standing)
        for account, each, grant in zip(accounts, engines.values(), grants, strict=True):
            gain = each["gain"](account.work + grant) - account.gain
            account.prospects = Prospects(1, 100_000)
            account.book(grant, (0, 0, 0, 0, 0), (grant / WORK_A_SECOND, gain > 0, gain, 0, 0))
            account.left, account.reached = each["needs"] - account.work, each["reached"]
            account.promise = each["promise"]
            ledger.searched += grant * account.is_search
            ledger.proof_work += grant * (not account.is_search)
        length = min(2 * length, standing.longest_turn)
    whole = ledger.proof_work + ledger.searched
    return {account.name: account.work / whole for account in accounts}


def a_bound_that_closes_the_gap_gets_most(policy):
    got = shares(policy, {"closing": engine(steadily), "a": engine(), "b": engine()})
    return got["closing"] > 0.7


def a_stalled_bound_keeps_a_little(policy):
    early = engine(lambda work: min(work, 10**5) * 1000)
    got = shares(policy, {"closing": engine(steadily), "stalled": early})
    return 0.01 < got["stalled"] < 0.15


def a_proof_in_sight_gets_nearly_all(policy):
    others = {"search": engine(is_search=True, reached=5), "a": engine(), "b": engine()}
    got = shares(policy, {"proof": engine(needs=1.1e8), **others})
    return got["proof"] > 0.95 and min(got.values()) > 0


def the_quicker_of_two_proofs_leads(policy):
    got = shares(policy, {"slow": engine(needs=1e10), "quick": engine(needs=1.1e8)})
    return got["quick"] > 0.95


def a_proof_out_of_sight_yields(policy):
    got = shares(policy, {"proof": engine(needs=1e20), "search": engine(is_search=True, reached=5)})
    return 0.01 < got["proof"] < 0.1


def a_proof_that_cannot_meet_the_deadline_yields(policy):
    engines = {"proof": engine(needs=2e8), "search": engine(is_search=True, reached=5)}
    return 0.1 < shares(policy, engines, has_deadline=True)["proof"] < 0.35


def a_proof_that_can_meet_the_deadline_goes_on(policy):
    engines = {"proof": engine(needs=1.0e8), "search": engine(is_search=True, reached=5)}
    return shares(policy, engines, has_deadline=True)["proof"] > 0.9


def a_bound_keeps_a_small_share_by_a_deadline(policy):
    engines = {
        "bound": engine(lambda work: 4 * steadily(work)),
        "search": engine(is_search=True, reached=5),
    }
    return 0.2 < shares(policy, engines, has_deadline=True)["bound"] < 0.35


def a_proof_of_days_gets_nearly_all_in_the_end(policy):
    engines = {"proof": engine(needs=1e13), "search": engine(is_search=True, reached=5)}
    return shares(policy, engines, total=10**10)["proof"] > 0.95


def the_search_with_worse_solutions_yields(policy):
    engines = {name: engine(is_search=True, reached=len(name)) for name in ("bad", "better")}
    return 0.02 < shares(policy, engines)["bad"] < 0.15


def a_search_one_step_from_the_bound_goes_on(policy):
    engines = {"proof": engine(needs=2e8), "search": engine(is_search=True, reached=5)}
    return shares(policy, engines, gap=1)["search"] > 5 * shares(policy, engines)["search"]


def a_promise_outweighs_an_estimate_for_a_while(policy):
    engines = {
        "proof": engine(needs=1e30, promise=1e5),
        "search": engine(is_search=True, reached=5),
    }
    early, late = (shares(policy, engines, total)["proof"] for total in (2e7, 3e9))
    return early > 0.8 and late < 0.5


def a_promise_leaves_a_closing_bound_its_time(policy):
    closing = engine(lambda work: int(GAP * (1 - (1 + work / 1e4) ** -0.5)))
    engines = {"proof": engine(needs=1e30, promise=1e5), "closing": closing, "stalled": engine()}
    got = shares(policy, engines, total=1e7)
    return got["closing"] > 0.25 and got["stalled"] < 0.05


@pytest.mark.parametrize(
    "scenario",
    [
        a_bound_that_closes_the_gap_gets_most,
        a_stalled_bound_keeps_a_little,
        a_proof_in_sight_gets_nearly_all,
        the_quicker_of_two_proofs_leads,
        a_proof_out_of_sight_yields,
        a_proof_that_cannot_meet_the_deadline_yields,
        a_proof_of_days_gets_nearly_all_in_the_end,
        the_search_with_worse_solutions_yields,
        a_search_one_step_from_the_bound_goes_on,
        a_promise_outweighs_an_estimate_for_a_while,
        a_promise_leaves_a_closing_bound_its_time,
        a_proof_that_can_meet_the_deadline_goes_on,
        a_bound_keeps_a_small_share_by_a_deadline,
    ],
)
def test_time_follows_results(scenario):
    assert scenario(Policy())
    assert not scenario(EqualShares())


def test_a_price_must_be_small_beside_the_work_done_and_the_work_left():
    ledger, policy = Ledger(), Policy()
    proof = ledger.open("proof")
    ledger.proof_work = 10**6
    assert policy.highest_price(ledger, [proof], 0.01) == 10**6
    proof.left = 10**7
    assert policy.highest_price(ledger, [proof], 0.01) == 10**5


def test_helper_threads_go_to_the_largest_budget_that_can_use_them():
    ledger = Ledger()
    accounts = [ledger.open("serial"), *(ledger.open(name, uses_threads=True) for name in "ab")]
    assert Policy().host(accounts, [9, 1, 2]) == 2
    assert Policy().host(accounts[:1], [9]) is None
