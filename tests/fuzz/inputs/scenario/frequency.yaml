format: 1
start: 2026-01-15 12:00
duration: 10min
grid:
  frequency: {reheat: {base_kva: 1000, inertia: 4s, damping: 1, droop: 0.05, high_pressure_fraction: 0.3, reheat_time: 8s}}
  events: [{lose_kw: 50, from: "12:01", to: "12:05"}]
regulation: {primary: {kw_per_hz: 100}, from: "12:00", to: "12:08"}
fleet: [{model: drivers.yaml, count: 2, charger_kw: 7}]
controllers: [uncontrolled]
=== drivers.yaml
{format: 1, kind: behaviour, stays_per_car_day: 1, max_stay_hours: 30, max_energy_kwh: 60, max_mean_power_kw: 11,
 components: [{weight: 1, arrival_hours: {mean: 18, sd: 2}, log_stay_hours: {mean: 2, sd: 0.5}, log_energy_kwh: {mean: 2, sd: 0.5},
               correlations: {arrival_stay: 0.2, arrival_energy: 0, stay_energy: 0.3}}]}
