apiVersion: 1
providers:
  - name: drawbar
    type: file
    folder: drawbar
    options:
      path: /etc/grafana/drawbar
