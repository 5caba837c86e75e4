"""The variables that MLflow reads when it is imported, by us or by a user's own module."""

import os

ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    # By default a server that is down blocks a run for four minutes, and one that hangs for longer.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "10",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "PGCONNECT_TIMEOUT": "10",  # psycopg's own is 130 s.
}


def set_environment() -> None:
    """A user's own values stay."""
    for name, value in ENVIRONMENT.items():
        os.environ.setdefault(name, value)
