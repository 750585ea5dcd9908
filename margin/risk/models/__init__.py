from margin.risk.models.assumptions import AssumptionSet, CommodityCredit, CommoditySetting, ProductGroup, TierCharge
from margin.risk.models.elections import CapitalMethod, Election
from margin.risk.models.files import RiskFile, RiskFilePart
from margin.risk.models.requests import Request, Status

__all__ = [
    "AssumptionSet",
    "CapitalMethod",
    "CommodityCredit",
    "CommoditySetting",
    "Election",
    "ProductGroup",
    "Request",
    "RiskFile",
    "RiskFilePart",
    "Status",
    "TierCharge",
]
