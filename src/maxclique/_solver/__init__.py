"""The pipeline above the kernels: parts, rules, engines and their scheduler."""
