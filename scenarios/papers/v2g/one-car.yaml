# Yoo et al. (2021), Table 2: one car gives primary control from a house with 2 kW of PV.
format: 1
start: 2018-05-15 06:00
duration: 13h
grid:
  nominal_hz: 60
  frequency:
    generated: {mean_hz: 60.005, sd_hz: 0.0153, correlation_time: 2min}   # assumed: the correlation time
    stiffness_kw_per_hz: 200    # eq. 3 to 5: the grid is exactly as stiff as the droop,
    open_loop: true             # and the chargers do not see their own effect
base_load: {constant_kw: 0.4615}   # 6 kWh in the 13 hours; assumed: that it is flat
pv:                                # assumed: a tenth of the building's in five-cars.yaml
  daily_kw: [
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.001, 0.002, 0.005, 0.012, 0.028,
    0.061, 0.123, 0.228, 0.392, 0.623, 0.916, 1.247, 1.571, 1.834, 1.981, 1.981, 1.834, 1.571, 1.247, 0.916, 0.623,
    0.392, 0.228, 0.123, 0.061, 0.028, 0.012, 0.005, 0.002, 0.001, 0, 0, 0, 0, 0, 0, 0]
regulation:
  from: "09:00"
  to: "16:00"
  primary: {kw_per_hz: 200, dead_band_hz: 0.01, limit_kw: 10}
fleet:
  - count: 1
    arrival: "06:00"            # assumed
    departure: "16:00"
    charger_kw: 10
    discharge_kw: 10
    response_delay: 100ms       # assumed
    ramp_kw_per_s: 20           # assumed
    battery: {capacity_kwh: 40, arrival_soc: 0.8, target_soc: 0.9, min_soc: 0.3, max_soc: 0.9,
              efficiency: 0.9108, discharge_efficiency: 0.95}
controllers:
  - {name: 10kW, plugin: v2g-droop, params: {top_up_kw: 10}}
  - {name: 5kW, plugin: v2g-droop, params: {top_up_kw: 5}}
