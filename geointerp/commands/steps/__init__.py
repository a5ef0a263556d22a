"""What commands share: load samples, build a method, estimate, split, and send work to a cluster."""
