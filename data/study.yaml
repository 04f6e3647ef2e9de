# A SYNTHETIC look-alike of the Norway study in Chen and Xu's paper: no real household or hour is in it.
# Point fleet and market at your own tables to study yours. Paths are relative to this file.

fleet: fleet.csv # columns id, cost (money per kWh), capacity (kWh per event), rho (above 0, at most 1)
market: market.csv # columns price (money per kWh), demand (kWh required); rows with is_event = 0 are left out
currency: NOK # only a label
policies: [strict, slack, rotate, invest] # by default the first two. Greedy always runs, as the benchmark

# Everything below shows its default. Remove the # to change it.

# How to read the market
# priceColumn: price
# demandColumn: demand
# priceScale: 1
# demandScale: 1
# An ambiguous table may also need decimal, encoding or sheet; the message then says which.

# The grid
# alpha: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1] # fairness: 0 is greedy, 1 is equal shares
# rhoScale: [0.1, 0.4, 0.7, 1] # engagement: multiplies every consumer's rho
# eta: 6 # how sharply availability saturates in engagement
# lambda: infinite # what slack pays to widen the spread of shares
# lookahead: 0 # how many coming events invest knows of

# The programme's rules. It may also have seasonCap, the most that a consumer's shares add up to
# shortfallPenalty: 0 # money per required kWh that is not delivered
# fatigue: 0 # the part of its availability that a wholly tired consumer loses
# fatigueRate: 0.1

# The Monte Carlo
# replications: 100
# seed: 1
# resample: bootstrap # or permutation, block, chronological
# blockLength: 15 # for resample: block
# periods: 225 # events in a path; by default as many as the market has
# shockSd: 0.0005

# focusAlpha: 0.8 # the level that is followed event by event
# solver: exact # or highs, the slow cross-check
# oracle: false # true also solves for the most that foresight could earn
# oracleReplications: 0 # how many replications' paths the Oracle solves, besides the record
