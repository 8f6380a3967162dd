"""First pictures of the results, drawn by Matplotlib, which is imported only when one is asked for."""

import importlib
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Array
from ._calls import InputError
from ._library import c
from ._scales import scale_of_average, scale_of_density

if TYPE_CHECKING:
    from ._fields import Field

COLOR_MAPS = {
    c.RHO_LOGARITHMIC_SCALE: "inferno",
    c.RHO_LINEAR_SCALE: "viridis",
    c.RHO_DIVERGING_SCALE: "RdBu_r",
}
NO_MASS_COLOR = "0.6"
MOST_DOTS = 500_000


def matplotlib(module: str) -> Any:
    try:
        return importlib.import_module(f"matplotlib.{module}")
    except ImportError as error:
        raise ImportError("plot() needs Matplotlib: pip install matplotlib") from error


def axes_or_new(ax: Any) -> Any:
    return ax or matplotlib("pyplot").subplots(layout="constrained")[1]


def labelled(name: str, units: str) -> str:
    """A dollar sign in a file's text would start a formula."""
    return (f"{name} ({units})" if units else name).replace("$", r"\$")


def _colors(scale: Any, style: dict[str, Any], empty: str | None = None) -> dict[str, Any]:
    """The user's `style`, with the scale's norm and colour map where that has none."""
    scale = scale or c.rho_scale(c.RHO_LINEAR_SCALE, 0, 1)
    style, colors = dict(style), matplotlib("colors")
    if "norm" not in style:
        bottom, top = style.pop("vmin", scale.bottom), style.pop("vmax", scale.top)
        is_logarithmic = scale.kind == c.RHO_LOGARITHMIC_SCALE and bottom > 0
        style["norm"] = (colors.LogNorm if is_logarithmic else colors.Normalize)(bottom, top)
    palette = matplotlib("pyplot").get_cmap(style.get("cmap", COLOR_MAPS[scale.kind]))
    return style | {"cmap": palette.with_extremes(bad=empty or palette(0.0))}


def _add_color_bar(ax: Any, drawn: Any, label: str) -> None:
    """It ends in an arrow where values lie beyond it."""
    values, norm = drawn.get_array(), drawn.norm
    beyond = bool(np.any(values < norm.vmin)) + 2 * bool(np.any(values > norm.vmax))
    ax.figure.colorbar(drawn, ax=ax, label=label, extend=["neither", "min", "max", "both"][beyond])


def _flattened(shown: "Field", density: Array | None) -> "Field":
    """An image as it is, and of a volume the mean along z, which for an average is by mass."""
    values = np.atleast_3d(shown.values)
    if min(values.shape[:3]) == 1:
        return replace(shown, values=values)
    weights = np.ones(values.shape[:3]) if density is None else density
    weights = weights.reshape(weights.shape + (1,) * (values.ndim - 3))
    if density is not None:  # A mean is 0 or NaN where the species that have its array are absent.
        values = np.nan_to_num(values)
        weights = weights * (values != 0)
    total = weights.sum(axis=2, keepdims=True)
    mean = (values * weights).sum(axis=2, keepdims=True) / np.where(total == 0, 1, total)
    return replace(shown, values=mean, name=f"{shown.name or 'Values'}, mean along z")


def _one_component(shown: "Field", component: int | None) -> tuple[Array, str]:
    image, name = shown.image, shown.name
    if image.ndim == 2 and component is None:
        return image, name
    count = image.shape[2] if image.ndim == 3 else 0
    if component is not None:
        if not 0 <= component < count:
            raise InputError(f"component is {component}, but {name} has {count} components.")
        return image[..., component], f"{name} {component}"
    if shown.sight is None or count != 3:
        return np.linalg.norm(image, axis=2), f"|{name}|"
    if name.endswith("Dispersion"):
        return image @ abs(shown.sight), f"{name}, along the line of sight"
    return image @ shown.sight, f"{name}, receding"


def _shear(ax: Any, drawn: Any, cosine: float) -> None:
    """The image of a skewed grid is a parallelogram, whose first edge stays level."""
    shear = matplotlib("transforms").Affine2D.from_values(
        1, 0, cosine, (1 - cosine**2) ** 0.5, 0, 0
    )
    drawn.set_transform(shear + ax.transData)
    left, right, bottom, top = drawn.get_extent()
    x, y = shear.transform([(x, y) for x in (left, right) for y in (bottom, top)]).T
    ax.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))


def show_image(ax: Any, grid: "Field", image: Array, **style: Any) -> Any:
    """With axes in the grid's units, about its centre."""
    drawn = ax.imshow(image, **{"origin": "lower", "extent": grid.extent_from(), **style})
    first, second = np.asarray(grid.direction).T[grid._image_axes()]
    if abs(cosine := first @ second) > 1e-6:
        _shear(ax, drawn, cosine)
    is_turned = not np.array_equal(grid.direction, np.eye(3))
    names = [f"{'xyz'[axis]}{chr(39) * is_turned}" for axis in grid._image_axes()]
    ax.set(
        xlabel=labelled(names[0], grid.length_units), ylabel=labelled(names[1], grid.length_units)
    )
    return drawn


def plot_field(
    shown: "Field", main: "Field", ax: Any, component: int | None = None, **style: Any
) -> Any:
    """`main` is the field whose further array is `shown`, or that itself."""
    is_average = shown.values is not main.values and main.name == "Density"
    flat = _flattened(shown._plain(), main.values if is_average else None)
    image, name = _one_component(flat, component)
    density = _flattened(main._plain(), None).image if is_average else np.ones_like(image)
    empty = None
    if shown.name == "Probability":
        scale = c.rho_scale(c.RHO_LINEAR_SCALE, 0, 1)
    elif shown.name == "Magnification" and image.min() < 0:
        scale = c.rho_scale(
            c.RHO_DIVERGING_SCALE, -c.RHO_MOST_MAGNIFICATION, c.RHO_MOST_MAGNIFICATION
        )
    elif shown.name in ("Density", "Convergence") and not is_average and image.min() >= 0:
        scale = scale_of_density(image)
    else:
        is_signed = shown.values.ndim > 3 and not name.startswith("|") and "Dispersion" not in name
        scale = scale_of_average(image, density, is_signed)
        image = np.ma.masked_where((density == 0) | (is_average & (image == 0)), image)
        empty = NO_MASS_COLOR if scale and scale.kind == c.RHO_DIVERGING_SCALE else None
    ax = axes_or_new(ax)
    drawn = show_image(ax, flat, image, **_colors(scale, style, empty))
    _add_color_bar(ax, drawn, labelled(name, shown.units))
    return ax


def plot_points(
    positions: Array, density: Array | None, units: tuple[str, str], ax: Any, **style: Any
) -> Any:
    """Along z, with the densest in front. `units` are those of the lengths and of the density."""
    ax, step = axes_or_new(ax), 1 + len(positions) // MOST_DOTS
    positions = positions[::step]
    style = {"s": np.clip(4e4 / max(len(positions), 1), 0.3, 12), "linewidths": 0, **style}
    if density is None:
        ax.scatter(*positions.T[:2], **style)
    else:
        order = np.argsort(density[::step])
        colors = _colors(scale_of_density(density, are_pixels=False), {"cmap": "viridis", **style})
        dots = ax.scatter(*positions[order].T[:2], c=density[::step][order], **colors)
        _add_color_bar(ax, dots, labelled("Density", units[1]))
    ax.set(aspect="equal", xlabel=labelled("x", units[0]), ylabel=labelled("y", units[0]))
    return ax


def plot_tree(linkage: Array, trends: Array, ax: Any) -> Any:
    """A dendrogram, whose branches have the colours of their trends."""
    ax, count = axes_or_new(ax), len(trends)
    order, waiting = [], [2 * count - 2]
    while waiting:
        node = waiting.pop()
        order += [node] if node < count else []
        waiting += [] if node < count else [int(child) for child in linkage[node - count, 1::-1]]
    places, heights, kinds = np.argsort(order).tolist(), [0.0] * count, trends.tolist()
    for row in linkage:
        left, right = int(row[0]), int(row[1])
        places.append((places[left] + places[right]) / 2)
        heights.append(row[2])
        kinds.append(kinds[left] if kinds[left] == kinds[right] else 0)
        ax.plot(
            [places[left], places[left], places[right], places[right]],
            [heights[left], row[2], row[2], heights[right]],
            color=f"C{kinds[-1] - 1}" if kinds[-1] else "0.3",
            linewidth=1,
        )
    named = order if count <= 60 else []
    ax.set_xticks(range(len(named)), map(str, named), rotation=90, fontsize="x-small")
    ax.set(xlabel="Member", ylabel="Ward's distance")
    return ax


def plot_boxplot(grid: "Field", bands: Array, contours: list[Array], level: float, ax: Any) -> Any:
    """`bands` is 1 in the envelope and 2 in the band. The median's field comes before the outliers'.
    A volume shows its middle plane."""

    def image_of(values: Array) -> "Field":
        values = np.atleast_3d(values)
        middle = values.shape[2] // 2
        is_image = min(values.shape) == 1
        return replace(grid, values=values if is_image else values[:, :, middle : middle + 1])

    ax, flat = axes_or_new(ax), image_of(bands)
    shades = ["white", "#b8d4f0", "#5499d6"]
    palette = matplotlib("colors").ListedColormap(shades)
    show_image(ax, flat, flat.image, cmap=palette, vmin=0, vmax=2, interpolation="nearest")
    for i, values in enumerate(contours):
        image = image_of(values).image
        if image.min() < level < image.max():
            line = {"colors": "#d92626" if i else "#081a40", "linestyles": "solid"}
            ax.contour(image, [level], origin="lower", extent=flat.extent_from(), **line)
    patch, stroke = matplotlib("patches").Patch, matplotlib("lines").Line2D
    keys = [patch(color=shades[1], label="Envelope"), patch(color=shades[2], label="Deeper half")]
    keys += [stroke([], [], color="#081a40", label="Median")]
    keys += [stroke([], [], color="#d92626", label="Outliers")] * (len(contours) > 1)
    ax.legend(handles=keys)
    return ax
