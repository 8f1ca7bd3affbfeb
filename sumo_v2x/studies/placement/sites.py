"""The sites that the search chooses from, and the model that screens them."""

from collections.abc import Sequence

import numpy as np

from sumo_v2x.network.cells import Rsu
from sumo_v2x.studies.placement.drives import Drive, Passes
from sumo_v2x.studies.placement.screen import Ends
from sumo_v2x.studies.placement.trials import End


def is_free(site: Rsu, fixed: Sequence[Rsu]) -> bool:
    """Whether no fixed RSU has its name or its place."""
    return all(
        site.name != rsu.name and site.position != rsu.position and set(site.junctions).isdisjoint(rsu.junctions)
        for rsu in fixed
    )


def ends_of(made: Sequence[tuple[float, End]], sites: Sequence[Rsu], drives: Sequence[Drive], passes: Passes) -> Ends:
    """When one end of each bundle is in each cell: an RSU always in its own, a vehicle at its next stay."""
    site_numbers = {site.name: number for number, site in enumerate(sites)}
    drive_numbers = {drive.vehicle: number for number, drive in enumerate(drives)}
    from_s, until_s = np.full((2, len(made), len(sites)), np.inf)
    for row, (made_s, end) in enumerate(made):
        if end.is_rsu:
            from_s[row, site_numbers[end.name]] = 0.0
        else:
            stays = np.flatnonzero((passes.drive == drive_numbers.get(end.name, -1)) & (passes.left_s > made_s))[::-1]
            from_s[row, passes.site[stays]] = np.maximum(0.0, passes.entered_s[stays] - made_s)
            until_s[row, passes.site[stays]] = passes.left_s[stays] - made_s
    return Ends(from_s, until_s)
