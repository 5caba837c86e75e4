"""From the command line and Hydra's files to checked settings."""
