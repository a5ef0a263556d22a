"""Speed and memory beside peer tools. Run ``python -m benchmarks --help``."""
