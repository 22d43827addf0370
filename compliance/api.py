"""The API routes of the app's parts."""

from compliance.assays import api as assays
from compliance.results import api as results
from compliance.samples import api as samples
from compliance.specifications import api as specifications

routes = [*results.routes, *samples.routes, *specifications.routes, *assays.routes]
