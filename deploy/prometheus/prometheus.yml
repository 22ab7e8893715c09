global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # Workers keep their totals in Redis and the service reports them, so only the service is scraped.
  - job_name: samewise
    static_configs:
      - targets: ["service:8642"]
