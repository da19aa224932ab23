"""Neurons and leg counts as the temperature falls, after Lagerholm, Peterson and Söderberg."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewpair_plugins.report.charts import COLOURS, Axes, Chart, chart, legend, plain_numbers

Floats = NDArray[np.float64]
MOST_CURVES = 150


def annealing_charts(trace: Mapping[str, Any]) -> list[Chart]:
    """Charts for whichever parts of the trace have the shape that the Potts solvers record."""
    temperature = _numbers(trace.get("temperature"))
    if temperature.ndim != 1 or len(temperature) < 2 or not (temperature > 0).all():
        return []
    neurons, legs, saturation = (
        _curves(values, len(temperature))
        for values in (trace.get("neurons"), trace.get("legs"), [trace.get("saturation")])
    )
    charts = []
    if len(neurons) or len(saturation):
        caption = (
            "Each thin line is the weight of one possible connection between two flights. "
            "As the temperature falls, it settles at 1 (taken) or 0 (not taken)."
        )
        draw = partial(_draw_neurons, temperature, neurons, saturation)
        charts.append(chart("Neurons as the temperature falls", caption, draw))
    if len(legs):
        caption = "Each line is the expected number of legs in a rotation that leaves the base."
        draw = partial(_draw_legs, temperature, legs, _numbers(trace.get("max_legs")))
        charts.append(chart("Leg counts as the temperature falls", caption, draw))
    return charts


def _numbers(values: Any) -> Floats:
    """An array that is NaN wherever the trace holds anything but a number that can be drawn."""
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return np.array(np.nan)
    return np.where(np.abs(array) < 1e100, array, np.nan)


def _curves(values: Any, sweeps: int) -> Floats:
    """A row for each curve, or no rows if they do not have a value for each sweep."""
    array = _numbers(values)
    if array.ndim != 2 or array.shape[1] != sweeps or np.isnan(array).all():
        return np.empty((0, sweeps))
    return array[:: 1 + (len(array) - 1) // MOST_CURVES]


def _draw_neurons(temperature: Floats, neurons: Floats, saturation: Floats, axes: Axes) -> None:
    lines = {}
    if len(neurons):
        lines["one connection"] = _thin_lines(axes, temperature, neurons)
    if len(saturation):
        x, y = _coolings(temperature, temperature), _coolings(temperature, saturation[0])
        lines["saturation of all neurons"] = axes.plot(x, y, "--", color=COLOURS[1], lw=2)[0]
    axes.set(ylabel="neuron component", ylim=(-0.03, 1.03))
    _cooling_axis(axes)
    legend(axes, list(lines.values()), list(lines))


def _draw_legs(temperature: Floats, legs: Floats, limit: Floats, axes: Axes) -> None:
    lines = {"one rotation": _thin_lines(axes, temperature, legs)}
    if limit.ndim == 0 and not np.isnan(limit):
        line = axes.axhline(float(limit), linestyle=":", color=COLOURS[1], lw=2)
        lines[f"the limit, {limit:g} legs"] = line
    axes.set_ylabel("legs")
    axes.set_ylim(bottom=0)
    _cooling_axis(axes)
    legend(axes, list(lines.values()), list(lines))


def _thin_lines(axes: Axes, temperature: Floats, curves: Floats) -> Any:
    x, y = _coolings(temperature, temperature), _coolings(temperature, curves.T)
    return axes.plot(x, y, color=COLOURS[0], lw=0.7, alpha=0.55)[0]


def _coolings(temperature: Floats, values: Floats) -> Floats:
    """Break the line at each reheating, which would otherwise run back across the chart."""
    return np.insert(values, np.flatnonzero(np.diff(temperature) > 0) + 1, np.nan, axis=0)


def _cooling_axis(axes: Axes) -> None:
    axes.set(xscale="log", xlabel="temperature, falling to the right")
    axes.invert_xaxis()
    plain_numbers(axes.xaxis)
