_target_: dairy.Stochastic
spread: 0.3  # the largest share by which an order is off
samples: 1000  # the most on which the search ranks its plans
risk: 0.0  # from 0, the mean cost, to 1, the mean of the dearest 5% of the samples
errors: null  # a table with other spreads for some days, centers or products
scenarios: null  # a table of possible orders, in place of the spread
reference_scenarios: 30  # of the reference's two-stage model
