"""From the command line and Hydra's files to checked settings.

It may import the pipeline, `tracking`, `runs` and `console`, and nothing that runs a job.
"""
