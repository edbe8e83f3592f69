# Three daemons on one machine, each with a copy of the store. Start them together:
#
#   for name in alpha beta gamma; do flowd --config examples/cluster/cluster.yaml --name $name & done
#
# On separate machines, give each member its own host, and set nats.token,
# cluster.user and cluster.password.
data_dir: ./flowd-data      # each member keeps a folder of its name here
cluster:
  members:
    - {name: alpha, route: "127.0.0.1:6222", listen: "127.0.0.1:4222", http: "127.0.0.1:8322"}
    - {name: beta,  route: "127.0.0.1:6223", listen: "127.0.0.1:4223", http: "127.0.0.1:8323"}
    - {name: gamma, route: "127.0.0.1:6224", listen: "127.0.0.1:4224", http: "127.0.0.1:8324"}
