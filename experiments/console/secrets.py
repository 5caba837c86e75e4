"""Keeping the passwords and tokens in addresses out of messages, files and tags."""

import os
import re
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import quote, unquote, unquote_plus

HIDDEN = "***"
SECRET_VARIABLES = ("MLFLOW_TRACKING_PASSWORD", "MLFLOW_TRACKING_TOKEN", "PGPASSWORD")

_SECRET_KEY = r"[?&;#][\w.-]*(?:pass|pwd|secret|token|key|auth|credential|sig|user|odbc)[\w.-]*="
_SCHEME = re.compile(r"(?:[\w+.-]+://)?")
_HOST = re.compile(r"(?:\[[\w:.%]+\]|[\w.-]*)(?::\d+)?(?:[/?#;]|\Z)")
_CREDENTIALS_IN_TEXT = re.compile(r"://(?:[^\s/:]*:.*|[^\s/]+)@")
_QUERY_IN_TEXT = re.compile(rf"(://\S*?{_SECRET_KEY}).*", re.IGNORECASE)


@dataclass(frozen=True, repr=False)
class Address:
    """An address as users type it, whose password may hold `@`, `/`, `?` or spaces without escapes."""

    scheme: str
    credentials: str
    place: str
    query: str

    @classmethod
    def parse(cls, text: str) -> Self:
        """Split the text. Whatever may be part of a secret is never taken for the host or the path."""
        scheme = found[0] if (found := _SCHEME.match(text := text.strip())) else ""
        rest = text.removeprefix(scheme)
        end = -1 if rest.startswith("/") else _end_of_credentials(rest)
        place, *query = re.split(r"(?=[?#;])", rest[end + 1 :], maxsplit=1)
        return cls(scheme, rest[: max(end, 0)], place, "".join(query))

    @property
    def escaped(self) -> str:
        """The address for libraries, which would otherwise look up part of a password as a host."""
        parts = (quote(unquote(part), safe="") for part in self.credentials.split(":", maxsplit=1))
        return self._joined(":".join(parts), self.query.replace("@", "%40"))

    @property
    def secrets(self) -> list[str]:
        """The password, or a lone token in its place, and the values of the query."""
        _, colon, password = self.credentials.partition(":")
        secret = re.search(f"{_SECRET_KEY}(.*)", self.query, re.IGNORECASE | re.DOTALL)
        # An unescaped & splits a password, and a driver then names the rest as an unknown option.
        rest = re.split("[&;=#]", secret[1]) if secret else []
        values = re.findall("=([^&;]{8,})", self.query)
        return [text for text in (password if colon else self.credentials, *rest, *values) if text]

    def __str__(self) -> str:
        return self._joined(self.credentials and HIDDEN, self.query and f"?{HIDDEN}")

    def _joined(self, credentials: str, query: str) -> str:
        return f"{self.scheme}{credentials}{'@' * bool(credentials)}{self.place}{query}"


def without_secrets(text: str) -> str:
    """The text with the credentials of any address in it hidden."""
    if typed := os.environ.get("MLFLOW_TRACKING_URI", "").strip():
        address = Address.parse(typed)
        if address.secrets:
            text = text.replace(typed, str(address)).replace(address.escaped, str(address))
    text = _QUERY_IN_TEXT.sub(rf"\1{HIDDEN}", text)
    return _CREDENTIALS_IN_TEXT.sub(f"://{HIDDEN}@", text)


def without_nested_secrets(value: Any) -> Any:
    """As `without_secrets`, for each text in nested lists and dicts."""
    if isinstance(value, dict):
        return {key: without_nested_secrets(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(without_nested_secrets, value))
    return without_secrets(value) if isinstance(value, str) else value


def without_store_secrets(text: str) -> str:
    """As `without_secrets`, for what a library says of the store, which may quote a secret on its own."""
    secrets = Address.parse(os.environ.get("MLFLOW_TRACKING_URI", "")).secrets
    secrets += [os.environ[name] for name in SECRET_VARIABLES if os.environ.get(name)]
    plain = {form for secret in secrets for form in (secret, unquote(secret), unquote_plus(secret))}
    forms = plain | {form for secret in plain for form in (quote(secret, safe=""), quote(secret))}
    text = without_secrets(text)
    for form in sorted(forms, key=len, reverse=True):
        # A short one is hidden only as a word, or the password `e` would leave nothing to read.
        text = re.sub(re.escape(form) if len(form) > 3 else rf"(?<!\w){re.escape(form)}(?!\w)", HIDDEN, text)
    return text


def _end_of_credentials(rest: str) -> int:
    """The place of the last `@` that does not stand in a secret of the query, or -1."""
    if secret := re.search(_SECRET_KEY, rest, re.IGNORECASE):
        end = rest.rfind("@", 0, secret.start())
        if _HOST.match(rest[end + 1 : secret.start()]):
            return end
    return rest.rfind("@")
