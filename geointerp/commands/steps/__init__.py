"""What commands share: the steps from their options to the core's samples, domains, methods, targets and files."""
