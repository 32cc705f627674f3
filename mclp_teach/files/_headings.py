"""The usual names of columns. For each role, an earlier pattern beats a later one."""

import re
import unicodedata

from mclp_teach.support import units

_PEOPLE = "pop|population|people|persons|residents|inhabitants"
_LENGTH = "distance|dist|length|len"
_TIME = "(travel|drive|driving|walk|walking)?(time|duration)"
_END = "(id|name|node|code)?"
_HARMLESS = re.compile(rf"(\d{{4}}|{_PEOPLE}|total|count|census|est(imated?)?|no|[ ,.])*", re.I)

PATTERNS = {
    "population": [
        f"{_PEOPLE}|demand|weight",
        rf"(tot|total)?({_PEOPLE}|demand|weight)(total|count)?\d{{0,4}}",
    ],
    "lon": ["lon|long|lng|longitude|longitud", "(centroid|point|intpt)(lon|long|lng|longitude)"],
    "lat": ["lat|latitude|latitud", "(centroid|point|intpt)(lat|latitude)"],
    "x": ["x|easting|xcoord|xcoordinate|coordx|pointx|centroidx"],
    "y": ["y|northing|ycoord|ycoordinate|coordy|pointy|centroidy"],
    "node": ["node|nodeid|nearestnode"],
    "distance": [
        f"(total|network|road|shape)?({_LENGTH}|{_TIME}|cost)",
        "(total)?(met(re|er)s|km|kilomet(re|er)s|miles|minutes|mins?|seconds)",
        "weight|d|dij",
    ],
    "length": [_LENGTH],
    "origin": [f"(origin|from|source|start|input|o|u|i){_END}"],
    "destination": [f"(destination|dest|to|target|end|v|j){_END}"],
    "demand": [f"(demand|customer|client)(point|node)?{_END}"],
    "site": [f"(site|facility|candidate|store|supply){_END}"],
    "oneway": ["oneway|isoneway"],
    "direction": ["direction|dir"],
    "summary": ["total|sum|average|avg|mean|min|minimum|max|maximum|nearest|closest"],
    "id": [
        "id",
        "(demand|site|facility|point|node|geo|osm|object)id|fips|code|key",
        "name|label|(site|facility|place)(name)?",
    ],
    "counter": [r"|unnamed\d*|index|row|rownumber|rownum|no|nr|n|objectid|fid|oid"],
}


def words(heading: str) -> list[str]:
    """Split a heading into lower-case words.

    >>> words(" DestinationName"), words("Length_m")
    (['destination', 'name'], ['length', 'm'])
    """
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading))
    return re.findall(r"[^\W_]+", spaced.casefold())


def unit(heading: str) -> str | None:
    """Return the unit that ends a heading such as "length_m" or "Time (minutes)"."""
    return units.named(words(heading)[-1]) if words(heading) else None


def rank(heading: str, role: str) -> int | None:
    """Return how usual a name for the role this is, with 0 the most usual; or None."""
    asides = re.findall(r"[(\[](.*)[)\]]", heading)
    # "Population (2020)" is the population. "Population (65+)" and "Population (%)" are not.
    if role == "population" and not all(map(_HARMLESS.fullmatch, asides)):
        return None
    bare = words(re.sub(r"\(.*\)|\[.*\]", "", heading))
    forms = ["".join(bare)]
    if len(bare) > 1 and (unit(bare[-1]) or bare[-1] in ("deg", "degrees")):
        forms.append("".join(bare[:-2] if bare[-2] == "in" else bare[:-1]))
    for k, pattern in enumerate(PATTERNS[role]):
        if any(re.fullmatch(pattern, form) for form in forms):
            return k
    return len(PATTERNS[role]) if role == "id" and bare[-1:] == ["id"] else None


def is_known(heading: str) -> bool:
    roles = PATTERNS.keys() - {"counter", "summary"}
    return len(heading) < 60 and any(rank(heading, role) is not None for role in roles)
