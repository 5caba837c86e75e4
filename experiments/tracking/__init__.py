"""The MLflow store, and the upload of runs to it."""
