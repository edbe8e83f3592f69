# flowd --config cluster.yaml
#
# The values here are the defaults. Every key has an environment form, such as
# FLOWD_NATS_LISTEN. docs/configuration.md lists them all.

# name: alpha               # default: the host name
data_dir: ./flowd-data      # jobs and results, for the embedded server

log:
  level: info               # debug, info, warn or error
  format: text              # or json

nats:
  listen: 127.0.0.1:4222    # the embedded server; beyond loopback it needs credentials
  url: ""                   # set it to join an existing server instead
  prefix: flow              # of every subject
  token: ""                 # also user and password, creds, tls

http:
  listen: 127.0.0.1:8322    # dashboard, /metrics, /healthz; "off" turns it off

jobs:
  # slots: 2                # jobs at once; default: half the cores, at least 2
  # memory: 8GiB            # for running jobs; default: half the machine's or the container's
  queue_limit: 100000       # unfinished jobs, past which new ones are refused
  retention: 168h           # how long results and ids are kept

# limits:                   # on a problem; also bytes, unpacked_bytes, digits, exponent, nesting
#   nodes: 500000000
#   arcs: 500000000

actors:
  element_limit: 256        # the most arcs for which grain "auto" means an actor each

# Options for the jobs that do not set them, where they apply:
# defaults:
#   time_limit: 10m
