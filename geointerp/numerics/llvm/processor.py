"""What this machine's processor can do."""

from functools import cache

from llvmlite import binding


@cache
def has_wide_registers() -> bool:
    """Return whether one register holds all eight lanes. Such a processor has 32 of them."""
    try:
        return bool(binding.get_host_cpu_features().get("avx512f"))
    except RuntimeError:
        return False
