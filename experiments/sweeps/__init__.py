"""Many runs at once: launching, worker processes and the parent run."""
