import itertools

import pytest

import dairy
from tests.dairy.tables.samples import clean_tables, data, save_csv, save_xlsx


@pytest.fixture
def tables():
    return clean_tables()


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    return data(save_csv(tmp_path_factory.mktemp("clean"), clean_tables()))


@pytest.fixture(params=["csv", "xlsx"])
def form(request):
    """A module about what the cells mean, however they were saved, overrides this with one form."""
    return request.param


@pytest.fixture
def read(form, tmp_path):
    """Saves tables, and reads them with their notices."""
    count = itertools.count()

    def save_and_load(tables):
        path = tmp_path / str(next(count))
        saved = save_csv(path, tables) if form == "csv" else save_xlsx(path.with_suffix(".xlsx"), tables)
        return dairy.load_input(saved)

    return save_and_load


@pytest.fixture
def load(read):
    return lambda tables: read(tables).instance


@pytest.fixture
def refusal(load):
    def message(tables):
        with pytest.raises(dairy.InputError) as caught:
            load(tables)
        return str(caught.value)

    return message
