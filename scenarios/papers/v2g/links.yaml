# Beyond the paper: how the five cars' tracking of a regulation signal decays with latency and loss.
# The script `sweep` beside this file varies both.
format: 1
start: 2018-05-15 06:00
duration: 13h
grid: {nominal_hz: 60}
regulation:
  from: "09:00"
  to: "16:00"
  secondary: {capacity_kw: 20, generated: {sd: 0.5, correlation_time: 2min, step: 2s}}
fleet:
  - sessions: five-cars.csv
    charger_kw: 60
    discharge_kw: 60
    response_delay: 100ms       # assumed
    ramp_kw_per_s: 20           # assumed
    battery: {min_soc: 0.3, max_soc: 0.9, efficiency: 0.9108, discharge_efficiency: 0.95}
comms:
  link: {latency: 0s, loss: 0}
controllers:
  - {plugin: v2g-fleet}
