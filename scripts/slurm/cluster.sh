#!/usr/bin/env bash
# A private one-node Slurm cluster for the tests. It listens on 127.0.0.1, keeps
# all its files in a folder of its own and leaves the system's Slurm alone.
#
#   scripts/slurm/cluster.sh run COMMAND...   start one, run the command, stop it
#   scripts/slurm/cluster.sh start DIR        start one; prints the exports that select it
#   scripts/slurm/cluster.sh stop DIR
#
# Needs Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
PATH=$PATH:/usr/sbin

daemons=(slurmd slurmctld munged) # in the order they are stopped

fail() {
  echo "cluster.sh: $*" >&2
  exit 1
}

# await SECONDS COMMAND... repeats the command until it succeeds.
await() {
  local deadline=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.2
  done
}

# free_port prints the first of two adjacent ports that no socket has, below the ephemeral range.
free_port() {
  local port
  while port=$((20000 + RANDOM % 12000)); do
    grep -qsE "$(printf ':(%04X|%04X) ' "$port" $((port + 1)))" /proc/net/tcp /proc/net/tcp6 || break
  done
  echo "$port"
}

write_config() {
  local port
  port=$(free_port)
  cat >"$dir/slurm.conf" <<CONF
ClusterName=cdasweep
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
# A requeued job waits for its credential to expire.
AuthInfo=socket=$dir/munge.socket,cred_expire=15
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/state/slurmctld.pid
SlurmdPidFile=$dir/spool/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MessageTimeout=30
# Not the default, so that tests can tell that it is read.
MaxArraySize=101
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=4096
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF
}

# launch DAEMON ARGS... starts a daemon that stays in the foreground, and notes its process id.
launch() {
  "$@" </dev/null >"$dir/$1.log" 2>&1 &
  echo $! >"$dir/$1.started"
}

# alive DAEMON tells whether the noted process still is that daemon: ids are used again.
alive() {
  [[ -f $dir/$1.started ]] && grep -qsaF "$dir/" "/proc/$(<"$dir/$1.started")/cmdline"
}

gone() { ! alive "$1"; }
node_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
node_settled() { gone slurmctld || gone slurmd || node_idle; }
queue_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }

select_cluster() {
  dir=$(cd "$1" && pwd -P)
  [[ $dir =~ ^[[:alnum:]/._-]+$ ]] || fail "slurm.conf cannot name $dir: choose a folder without spaces or punctuation"
  # Inherited settings could point the clients at another cluster.
  unset "${!SLURM_@}" "${!SBATCH_@}" "${!SCANCEL_@}" "${!SQUEUE_@}" "${!SINFO_@}"
  export SLURM_CONF=$dir/slurm.conf CDASWEEP_SLURM_CONF=$dir/slurm.conf
}

start() {
  local program
  for program in "${daemons[@]}" mungekey sbatch; do
    command -v "$program" >/dev/null || fail "$program is missing: install slurmctld, slurmd, slurm-client and munge"
  done
  [[ -z $(ls -A "$dir") ]] || fail "$dir is not empty: choose a new folder"
  chmod 755 "$dir" # munged wants its socket within everyone's reach
  mkdir -m 700 "$dir/state"
  mkdir -m 755 "$dir/spool"
  write_config
  mungekey --create --keyfile="$dir/munge.key"
  launch munged --foreground --socket="$dir/munge.socket" --key-file="$dir/munge.key" \
    --pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed"
  await 30 test -S "$dir/munge.socket" || give_up
  launch slurmctld -D -f "$SLURM_CONF"
  launch slurmd -D -N localhost -f "$SLURM_CONF"
  sleep 1
  { await 120 node_settled && node_idle; } || give_up
}

give_up() {
  tail -n 20 "$dir"/*.log >&2
  stop
  fail "the cluster did not start"
}

stop() {
  if alive slurmctld && alive slurmd; then # a job's processes would outlive the daemons
    scancel --user="$(id -un)" || true
    await 60 queue_empty || echo "cluster.sh: some jobs have not ended" >&2
  fi
  local daemon
  for daemon in "${daemons[@]}"; do
    if alive "$daemon"; then
      kill "$(<"$dir/$daemon.started")" || true
      await 30 gone "$daemon" || kill -KILL "$(<"$dir/$daemon.started")"
    fi
    rm -f "$dir/$daemon.started"
  done
}

case ${1:-}:$# in
start:2)
  mkdir -p "$2"
  select_cluster "$2"
  start
  echo "export SLURM_CONF=$SLURM_CONF CDASWEEP_SLURM_CONF=$SLURM_CONF"
  ;;
stop:2)
  select_cluster "$2"
  stop
  ;;
run:1) fail "run needs a command" ;;
run:*)
  # Not under TMPDIR, which may be private or too long for a socket's path.
  select_cluster "$(mktemp -d /tmp/cdasweep-slurm.XXXXXX)"
  trap 'stop; rm -rf "$dir"' EXIT
  start
  "${@:2}"
  ;;
*) fail "usage: cluster.sh run COMMAND... | start DIR | stop DIR" ;;
esac
