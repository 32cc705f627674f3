"""GeoJSON and GeoDataFrames, as tables whose last two columns are a point for each shape."""

import json
import re
from typing import Any

import numpy as np

from mclp_teach.files._delimited import tidy
from mclp_teach.files.table import Cell, ReadError, Reading, Table
from mclp_teach.streets import from_web_mercator


def _number(digits: str) -> Cell:
    """Keep the id 6081.00 as typed. 1.230 must stay a number, or it could be read as a thousand."""
    return digits if re.fullmatch(r"\d+\.(\d0|\d{3,}0)", digits) else float(digits)


def from_json(text: str, name: str, reading: Reading) -> Table:
    try:
        document = json.loads(text, parse_float=_number)
    except (ValueError, RecursionError) as error:
        raise ReadError(f"{name}: It is not sound JSON ({error}). Export it again.") from None
    return from_geojson(document, name, reading)


def from_geojson(document: Any, name: str, reading: Reading) -> Table:
    features = document.get("features") if isinstance(document, dict) else None
    if not features or not isinstance(features, list):
        raise ReadError(f"{name}: It is not a GeoJSON FeatureCollection with features in it.")
    system = json.dumps(document.get("crs") or "CRS84")
    plane = not re.search(r"CRS84|\b(4326|4269|4258|3857|900913)\b", system)
    records, points, only_counts = [], [], True
    for number, feature in enumerate(features, start=1):
        try:
            record = {tidy(key): value for key, value in (feature.get("properties") or {}).items()}
            if "id" in feature and "id" not in map(str.lower, record):
                # Exporters fill a feature's own id with a count, which must not displace a name.
                only_counts &= str(feature["id"]) in (str(number), str(number - 1))
                record["feature id"] = feature["id"]
            records.append(record)
            points.append(_point(feature["geometry"]))
        except (AttributeError, IndexError, KeyError, TypeError, ValueError):
            raise ReadError(
                f"{name}, feature {number}: It needs a Point, Polygon or MultiPolygon as its "
                "geometry. Streets must come as an edge list or GraphML, and not as lines."
            ) from None
    keys = list(dict.fromkeys(key for record in records for key in record))
    header = [("fid" if only_counts else "id") if key == "feature id" else key for key in keys]
    columns = [[_cell(record.get(key)) for record in records] for key in keys]
    xy = np.array(points)
    if re.search(r"\b(3857|900913)\b", system):
        xy = from_web_mercator(xy)
    table = Table(
        name,
        [*header, *(("geometry x", "geometry y") if plane else ("longitude", "latitude"))],
        [*columns, *xy.T.tolist()],
        list(range(1, len(features) + 1)),
        reading,
        row_word="feature",
        geometry="plane" if plane else "lon_lat",
    )
    if any(feature["geometry"]["type"] != "Point" for feature in features):
        table.note("Each area stands at its centroid.")
    return table


def from_geodataframe(frame: Any, name: str, reading: Reading) -> Table:
    """Any projection is undone, since its lengths may be in feet, or stretched."""
    if frame.crs is not None and frame.crs.to_epsg() != 4326:
        reading.notes.append(f"{name}: {frame.crs.name} is converted to longitude and latitude.")
        frame = frame.to_crs(4326)
    document = frame.to_geo_dict(na="null")
    if frame.crs is None:
        document["crs"] = "unknown"
    return from_geojson(document, name, reading)


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value if abs(value) < 1e300 else str(value)
    return "" if value is None else tidy(str(value))


def _point(geometry: dict[str, Any]) -> tuple[float, float]:
    kind, coordinates = geometry["type"], geometry["coordinates"]
    if kind == "MultiPoint":
        (coordinates,), kind = coordinates, "Point"
    if kind == "Point":
        return float(coordinates[0]), float(coordinates[1])
    polygons = {"Polygon": [coordinates], "MultiPolygon": coordinates}[kind]
    origin = np.array(polygons[0][0][0][:2], dtype=float)
    area, moment = 0.0, np.zeros(2)
    for rings in polygons:
        for k, ring in enumerate(rings):  # the outline, and then its holes
            a = np.array([corner[:2] for corner in ring], dtype=float) - origin
            b = np.roll(a, -1, axis=0)
            cross = a[:, 0] * b[:, 1] - b[:, 0] * a[:, 1]
            cross *= np.sign(cross.sum()) * (-1 if k else 1)
            area, moment = area + cross.sum(), moment + cross @ (a + b) / 3
    x, y = origin + (moment / area if area else 0)
    return x, y
