"""One function per user job."""
