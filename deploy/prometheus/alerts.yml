# Every service process reports the same totals from the store, so they are joined with max, never sum.
groups:
  - name: samewise
    rules:
      - alert: SamewiseServiceDown
        expr: up{job="samewise"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      - alert: SamewiseStoreAway
        expr: samewise_store_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot use Redis, so it stores no answers."

      # Memory at its limit goes over and under it, so one full scrape a minute is enough.
      - alert: SamewiseStoreFull
        expr: max(max_over_time(samewise_store_full[1m])) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Redis's memory is full, so no query is handed out.

      - alert: SamewiseWorkerAbsent
        expr: max(samewise_workers) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No worker is alive, so no queue is refilled.

      # While leases are out, an empty queue may only mean that they reserve the rest of the budget.
      - alert: SamewiseQueueStarved
        expr: |
          max by (project) (max_over_time(samewise_queue_depth[1m]) + max_over_time(samewise_leases_out[1m])) == 0
          and on (project) samewise_project_state{state="running"} == 1
          unless on (project) increase(samewise_answers_total[1m]) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.project }} is running but has no query to hand out."

      # A busy project always has some answers waiting. The fault is that no round takes them in.
      - alert: SamewiseAnswersNotFolded
        expr: |
          max by (project) (samewise_answers_unfolded) > 0
          unless on (project) increase(samewise_rounds_total[2m]) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.project }} has answers that no round takes in."

      - alert: SamewiseErrors
        expr: |
          sum(rate(samewise_http_requests_total{status=~"5.."}[5m]))
          / sum(rate(samewise_http_requests_total{route!~"/metrics|/healthz"}[5m])) > 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail with a server error."

      - alert: SamewiseBudgetNearlySpent
        expr: |
          max by (project) (samewise_spent / samewise_budget) >= 0.9
          and on (project) samewise_project_state{state="running"} == 1
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.project }} has spent {{ $value | humanizePercentage }} of its budget."
