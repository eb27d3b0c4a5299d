"""What the pages share: the workspace, answers, choices, and work that can be cancelled."""

import logging
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dss.answer import Answer, Chart, Figure, Rows
from dss.dashboard.safe_text import markdown, without_flags
from dss.dashboard.tables import tables
from dss.engine.running import COMPILING, Run
from dss.errors import InputError
from dss.files import file_stem
from dss.model.schema import Model
from dss.presentation import exports
from dss.presentation.wording import sentence
from dss.progress import watched_by
from dss.workspace.models import EXAMPLE, PROPOSED, ModelFile
from dss.workspace.services import Services

T = TypeVar("T")
EXAMPLE_KEY = "example fleet"
DAY_VIEW_KEY = "services on the day shown"
OWN_CASE = (
    "This works the model out as a case of its own, by its own figures and prices. "
    "The advice that weighs a whole ship is on the Ship page."
)
_services_at = cache(partial(Services, is_shared=True))


def own_services() -> Services:
    return _services_at(os.environ.get("DSS_WORKSPACE"))


def in_example() -> bool:
    return EXAMPLE_KEY in st.session_state


def services() -> Services:
    """The workspace that this visitor is looking at. A download is made later and elsewhere, so ask first."""
    example: Services | None = st.session_state[EXAMPLE_KEY].services if in_example() else None
    on_its_day: Services | None = st.session_state.get(DAY_VIEW_KEY)
    return example or on_its_day or own_services()


@contextmanager
def guarded() -> Iterator[None]:
    """An error stops this part of the page, and the rest carries on."""
    try:
        yield
    except InputError as error:
        st.error(without_flags(sentence(str(error))))
    except Exception:
        logging.getLogger(__name__).exception("A page failed")
        st.error(
            "Something went wrong here, and your data are unchanged. Reload the page. "
            "If it happens again, report it with the server's log."
        )


def announce(text: str) -> None:
    """Run the page again, and say this at the top of it."""
    st.session_state["announcement"] = text
    st.rerun()


def announcement() -> None:
    place = st.empty()  # always there, so that what follows keeps its position
    text = st.session_state.pop("announcement", None)
    if text:
        place.success(markdown(text))


def computed(name: str, work: Callable[[Run], T], **settings: Any) -> T:
    """Shows progress and a cancel button once the work has run a while."""
    flag = f"cancelled {name}"
    place = st.empty()
    if st.session_state.get(flag):
        with place.container():
            st.info("Cancelled.")
            st.button("Run again", key=f"again {name}", on_click=lambda: st.session_state.pop(flag, None))
        st.stop()
    bar = None
    shown = time.monotonic() + 0.6

    def progress(share: float, doing: str) -> None:
        nonlocal bar, shown
        if doing != COMPILING and time.monotonic() < shown + 0.2:
            return
        if bar is None:
            with place.container():
                bar = st.empty()
                st.button(
                    "Cancel", key=f"cancel {name}", on_click=st.session_state.__setitem__, args=(flag, True)
                )
        # A click starts a new run of the page, and Streamlit ends this one at its next update.
        bar.progress(min(share, 1.0), markdown(doing))
        shown = time.monotonic()

    with watched_by(progress):
        result = work(Run(progress=progress, **settings))
    place.empty()
    return result


def warnings(texts: Iterable[str]) -> None:
    for text in texts:
        st.warning(without_flags(text))


def finding(answer: Answer) -> None:
    st.subheader(markdown(answer.finding), anchor=False)
    if answer.details:
        st.markdown(without_flags(" ".join(answer.details)))
    warnings(answer.warnings)


def method(answer: Answer) -> None:
    if answer.method or any(answer.more_tables.values()):
        with st.expander("Method and more figures" if any(answer.more_tables.values()) else "Method"):
            for text in answer.method:
                st.markdown(markdown(text))
            _charts(answer.more_charts, f"method of {answer.finding}")
            tables(answer.more_tables)


def folded(answer: Answer) -> Answer:
    """With its charts and tables in the method fold, for those that only a statistician reads."""
    more_tables = {**answer.tables, **answer.more_tables}
    return replace(answer, charts=(), tables={}, more_charts=answer.charts, more_tables=more_tables)


def chart(figure: Chart | None, key: str) -> None:
    if figure:
        st.plotly_chart(figure, key=key, config={"displaylogo": False, "showSendToCloud": False})


def _charts(charts: Sequence[Chart], key: str) -> None:
    for first in range(0, len(charts), 2):
        row = charts[first : first + 2]
        for number, (column, each) in enumerate(zip(st.columns(len(row)), row, strict=True), first):
            with column:
                chart(each, f"{key} chart {number}")


def figures(shown: Sequence[Figure]) -> None:
    for column, figure in zip(st.columns(len(shown)) if shown else [], shown, strict=True):
        with column.container(border=True, gap=None, height="stretch"):
            st.metric(markdown(figure.label), markdown(figure.value))
            st.caption("  \n".join(map(markdown, figure.detail.splitlines())) or "&nbsp;")


def support(answer: Answer, key: str, fold_charts: bool = False) -> None:
    """Charts are slow to draw, so with `fold_charts` all but two wait until they are asked for."""
    figures(answer.figures)
    _charts(answer.charts[:2] if fold_charts else answer.charts, key)
    if fold_charts and (fold := st.expander("More charts", key=f"{key} more charts", on_change="rerun")).open:
        with fold:
            _charts(answer.charts[2:], f"{key} folded")
    tables(answer.tables)
    method(answer)


def show(answer: Answer, key: str, lead: DeltaGenerator | None = None, fold_charts: bool = False) -> None:
    """`lead` is a place that was kept for the finding, above the controls that it depends on."""
    with lead or nullcontext():
        finding(answer)
    support(answer, key, fold_charts)


def in_rows(items: Iterable[T], across: int) -> Iterator[tuple[DeltaGenerator, T]]:
    """Each item with its place in a grid, which is filled row by row."""
    for position, item in enumerate(items):
        if position % across == 0:
            places = st.columns(across)
        yield places[position % across], item


def chosen(
    label: str,
    name: str,
    options: Sequence[str],
    labels: Callable[[str], str] = str,
    tabs: bool = False,
    carried: bool = True,
    **settings: Any,
) -> str:
    """A choice that is carried from page to page, and kept in the address so that it can be bookmarked."""
    key = f"choice {name} {hash(tuple(options))}"
    kept = st.session_state.setdefault("choices", {}) if carried else {}
    wanted = st.query_params.get(name, kept.get(name))
    st.session_state[key] = wanted if wanted in options else options[0]

    def remember() -> None:
        st.query_params[name] = st.session_state[key]

    if tabs:
        value = st.segmented_control(
            label,
            options,
            format_func=markdown,
            key=key,
            on_change=remember,
            required=True,
            label_visibility="collapsed",
        )
    else:
        value = st.selectbox(label, options, format_func=labels, key=key, on_change=remember, **settings)
    kept[name] = str(value)
    if st.query_params.get(name) != value:
        st.query_params[name] = str(value)
    return str(value)


def model_label(file: ModelFile) -> str:
    model = file.model
    where = [model.vessel, file.reference]
    if file.reference.startswith(EXAMPLE):
        where = ["example"]
    elif file.is_proposed:
        where = [model.vessel, "proposed"]
    elif model.template and model.vessel and file.reference == file_stem(f"{model.vessel} {model.name}"):
        where = [model.vessel]
    return f"{model.name} ({', '.join(filter(None, where))})"


def vessel_in_view() -> str | None:
    """The one in the address, or the one last chosen, or the first."""
    vessels = services().vessels()
    wanted = st.query_params.get("vessel", st.session_state.get("choices", {}).get("vessel"))
    return wanted if wanted in vessels else next(iter(vessels), None)


def _proposals() -> list[ModelFile]:
    """Those of one vessel, since a fleet's would fill the list."""
    layouts = services().layouts()
    reference = st.query_params.get("model", st.session_state.get("choices", {}).get("model", ""))
    named = layouts.vessel_in(reference)
    vessel = vessel_in_view() if named is None else named
    files = [] if vessel is None else layouts.of(vessel).systems
    for file in files:  # an address of a proposal leads to the system that it has become
        if not file.is_proposed and reference == f"{PROPOSED}{vessel}/{file.model.template}":
            st.query_params["model"] = file.reference
    return [file for file in files if file.is_proposed]


def model_labels(suits: Callable[[Model], object] = bool) -> dict[str, str]:
    """The workspace's models first. One that cannot be read is listed too, so that its error can be seen."""
    models = services().models
    examples = sorted(models.examples(), key=lambda reference: reference != f"{EXAMPLE}cooling")
    own, problems = models.open_all(models.own())
    files = [*own, *_proposals(), *models.open_all(examples).files]
    labels = {file.reference: model_label(file) for file in files if suits(file.model)}
    return labels | {reference: f"{reference} (cannot be read)" for reference in problems}


def chosen_model(suits: Callable[[Model], object]) -> ModelFile | None:
    """One of the user's own if there is any. An example is shown only when it is asked for."""
    labels = model_labels(suits)
    own = [reference for reference in labels if not reference.startswith(EXAMPLE)]
    options = [*(own or [""]), *(reference for reference in labels if reference.startswith(EXAMPLE))]
    named = {"": "Choose an example", **labels}
    reference = chosen("System", "model", options, named.__getitem__, label_visibility="collapsed", width=380)
    return services().models.open(reference) if reference else None


def download(label: str, name: str, make: Callable[[], bytes]) -> None:
    st.download_button(label, make, file_name=name, on_click="ignore")


def download_table(label: str, name: str, rows: Callable[[], Rows], title: str = "") -> None:
    """As Excel or CSV, whichever the name ends in. `title` names Excel's sheet."""
    download(label, name, lambda: exports.table_file(Path(name).suffix, title, rows()))
