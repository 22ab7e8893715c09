apiVersion: 1
providers:
  - name: samewise
    type: file
    options:
      path: /etc/samewise/dashboards
