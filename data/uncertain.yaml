# The same SYNTHETIC fleet and market, for someone who does not know how households behave.
# Each replication draws one world from these ranges, and the run ends in one decision and its risk.

fleet: fleet.csv
market: market.csv
currency: NOK
policies: [strict, slack, rotate, invest]
replications: 400

uncertain:
  eta: [2, 12] # how sharply availability saturates in engagement
  rhoScale: [0, 1] # from no habit at all to the fleet's own rho
  fatigue: [0, 0.4]
# Also costFactor, capacityFactor, priceFactor and demandFactor, which multiply the tables, as in priceFactor: [0.8, 1.2].
# "fairvpp estimate" writes a study with the worlds that your own meter data allow.
