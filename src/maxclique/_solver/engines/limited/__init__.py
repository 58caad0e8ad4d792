"""The engines that only problems with limits have."""
