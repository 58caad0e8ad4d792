"""A certified run: the rules and engines that write their proofs down, and the file."""
