from compliance.models.assays import Assay, Determination
from compliance.models.results import ATTENTION, Attention, Posting, Result, sample_url
from compliance.models.specifications import Limit, Specification, SpecificationVersion

__all__ = [
    "ATTENTION", "Assay", "Attention", "Determination", "Limit", "Posting", "Result", "Specification",
    "SpecificationVersion", "sample_url",
]  # fmt: skip
