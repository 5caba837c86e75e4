"""MLflow's server on the current folder's store and the given port, without its slow launcher."""

import os
import sys

from mlflow.server import ARTIFACT_ROOT_ENV_VAR, BACKEND_STORE_URI_ENV_VAR, app

from experiments.tracking.store import OUTPUTS, artifact_root, sqlite_uri

uri = sqlite_uri((OUTPUTS / "mlflow.db").resolve())
os.environ |= {BACKEND_STORE_URI_ENV_VAR: uri, ARTIFACT_ROOT_ENV_VAR: artifact_root(uri)}
app.run("127.0.0.1", int(sys.argv[1]), load_dotenv=False)
