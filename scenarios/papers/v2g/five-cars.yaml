# Yoo et al. (2021), section 4.2: five cars give primary control from a building with 20 kW of PV.
format: 1
start: 2018-05-15 06:00
duration: 13h
grid:
  nominal_hz: 60
  frequency:
    generated: {mean_hz: 60.005, sd_hz: 0.0153, correlation_time: 2min}   # assumed: the correlation time
    stiffness_kw_per_hz: 200    # eq. 3 to 5: the grid is exactly as stiff as the droop,
    open_loop: true             # and the chargers do not see their own effect
base_load: {constant_kw: 2.308}   # 30 kWh in the 13 hours; assumed: that it is flat
pv:                               # 20 kW and 90 kWh; assumed: a bell around 13:00
  daily_kw: [
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.01, 0.02, 0.05, 0.12, 0.28,
    0.61, 1.23, 2.28, 3.92, 6.23, 9.16, 12.47, 15.71, 18.34, 19.81, 19.81, 18.34, 15.71, 12.47, 9.16, 6.23,
    3.92, 2.28, 1.23, 0.61, 0.28, 0.12, 0.05, 0.02, 0.01, 0, 0, 0, 0, 0, 0, 0]
regulation:
  from: "09:00"
  to: "16:00"
  primary: {kw_per_hz: 200, dead_band_hz: 0.01, limit_kw: 10}
fleet:
  - sessions: five-cars.csv     # Table 1; assumed: that all are there from 06:00
    charger_kw: 60              # the largest of the paper's, so that each driver's C-rate is the limit
    discharge_kw: 60
    response_delay: 100ms       # assumed
    ramp_kw_per_s: 20           # assumed
    sensors: {period: 1s, synchronous: true}
    battery: {min_soc: 0.3, max_soc: 0.9, efficiency: 0.9108, discharge_efficiency: 0.95}   # 92% × 99%, 95% × 100%
controllers:
  - {name: coordinated, plugin: v2g-fleet}
  - {name: uncoordinated, plugin: v2g-fleet, params: {coordinated: false}}
  - {name: solar, plugin: v2g-fleet, params: {solar: true}}
