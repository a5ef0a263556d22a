"""The ``sar`` commands."""
