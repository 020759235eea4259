#!/usr/bin/env bash
# Submits one round of a campaign to Slurm: its missing jobs as an array, and then a merge.
# Run it again after each round, until the log of the merge has the verdict. docs/cluster.md describes it.
set -euo pipefail

usage() {
  cat <<END
usage: $0 DIR [OPTION...] [-- SBATCH-OPTION...]
  DIR                  the directory that qgt split wrote, on a disk that the nodes share
  --cert FILE          where to write the merged certificate
  --cite-lemmas        have it cite the results in place of copying them
  --lemmas PATH        the lemmas that split had, if they have moved
  --threads N          processors of each job and of the merge [8]
  --memory SIZE        memory of each job, such as 500M [8G]
  --minutes N          Slurm's time limit for each job [720]
  --time-limit SECONDS how long a job searches before it is split [two thirds of --minutes]
  --split N            into how many pieces [10]
  --merge-memory SIZE  memory of the merge [32G]
  --merge-minutes N    Slurm's time limit for the merge [1440]
  --round N            the most jobs in a round; it must be below Slurm's MaxArraySize [1000]
  --sample N           run only N random jobs, with receipts, and estimate the cost
  --seed N             the seed of that sample [0]
  --qgt PATH           the program [qgt]
END
}
refuse() { echo "error: $1" >&2 && exit "${2:-2}"; }

# Slurm runs a copy of this script, with `--as job|merge LIST` before the user's arguments.
role=round
if [ "${1:-}" = --as ]; then role=$2 list=$3 && shift 3; fi
arguments=(${1+"$@"})

directory='' qgt=qgt threads=8 memory=8192 minutes=720 seconds='' pieces=10 round=1000 sample='' seed=0
merge_memory=32768 merge_minutes=1440 lemmas=() merging=() site=()

number() { [[ $2 =~ ^(0|[1-9][0-9]{0,8})$ ]] && [ "$2" -ge "$3" ] || refuse "$1 takes a whole number from $3, not '$2'"; }
mebibytes() {
  [[ $2 =~ ^[1-9][0-9]{0,8}[MG]$ ]] || refuse "$1 takes a size such as 500M or 8G, not '$2'"
  if [[ $2 == *G ]]; then echo $((${2%G} * 1024)); else echo "${2%M}"; fi
}

while [ $# -gt 0 ]; do
  option=$1 && shift
  case $option in
    -h | --help) usage && exit ;;
    --) site=(${1+"$@"}) && break ;;
    --cite-lemmas) merging+=("$option") && continue ;;
    -*) [ $# -gt 0 ] || refuse "$option is unknown or lacks its value; see --help" ;;
    *) [ -z "$directory" ] || refuse "two directories are given: $directory and $option"
      directory=$option && continue ;;
  esac
  case $option in
    --cert) merging+=("$option" "$1") ;;
    --lemmas) lemmas+=("$option" "$1") ;;
    --threads) number "$option" "$1" 1 && threads=$1 ;;
    --memory) memory=$(mebibytes "$option" "$1") ;;
    --minutes) number "$option" "$1" 1 && minutes=$1 ;;
    --time-limit) number "$option" "$1" 0 && seconds=$1 ;;
    --split) number "$option" "$1" 2 && pieces=$1 ;;
    --merge-memory) merge_memory=$(mebibytes "$option" "$1") ;;
    --merge-minutes) number "$option" "$1" 1 && merge_minutes=$1 ;;
    --round) number "$option" "$1" 1 && round=$1 ;;
    --sample) number "$option" "$1" 10 && sample=$1 ;;
    --seed) number "$option" "$1" 0 && seed=$1 ;;
    --qgt) qgt=$1 ;;
    *) refuse "$option is unknown; see --help" ;;
  esac
  shift
done
[ -n "$directory" ] || { usage >&2 && exit 2; }
[ -f "$directory/plan.json" ] || refuse "$directory has no plan.json; give a directory that qgt split wrote"
[ -z "$sample" ] || [ ${#merging[@]} = 0 ] || refuse "--sample does not merge, so it cannot write --cert"
command -v "$qgt" >/dev/null || refuse "cannot find $qgt; install it, or pass --qgt PATH"
# Lists, logs and stores stand beside the campaign, which then holds nothing but what qgt wrote.
work=$(CDPATH='' cd -- "$directory" && pwd -P).slurm

# Of the job's minutes, a quarter is for verifying a late proof, and a twelfth is left for splitting.
run_job() {
  local job report code=0 store options
  job=$(sed -n "${SLURM_ARRAY_TASK_ID}p" "$list")
  store=$work/stores/$(basename "$job")
  options=(--threads "$threads" --memory-limit "$((memory * 896))K" --store "$store" ${sample:+--receipt})
  # Slurm ends a job by SIGTERM to all its processes. The shell outlasts qgt, which then saves its store.
  trap 'exit 143' TERM
  report=$("$qgt" job "$job" "${options[@]}" --time-limit "${seconds:-$((minutes * 40))}" --grace $((minutes * 15))) ||
    code=$?
  echo "$report"
  # A job that was interrupted has exit 3 too. It is not too long, and the next round resumes it.
  if [ $code = 3 ] && [[ $report == *"limit was reached"* ]]; then
    "$qgt" split --job "$job" --jobs "$pieces" "${options[@]}"
  elif [ $code != 0 ]; then
    exit $code
  fi
  rm -rf "$store"
}

# The report is left for the next round too.
run_merge() {
  local code=0
  "$qgt" merge "$directory" --threads "$threads" ${lemmas[@]+"${lemmas[@]}"} ${merging[@]+"${merging[@]}"} \
    >"$list.merge" || code=$?
  cat "$list.merge"
  mv "$list.merge" "$work/merged"
  exit $code
}

# submit ROLE SBATCH-OPTION...: sets `id`, and `cluster` if sbatch answers as in `4242;west`.
submit() {
  local role=$1 answer
  shift
  answer=$(sbatch --parsable --cpus-per-task="$threads" ${site[@]+"${site[@]}"} --job-name="$name" "$@" \
    "$0" --as "$role" "$list" "${arguments[@]}") || return 1
  # A site's wrapper may print other lines too.
  answer=$(grep -E '^[0-9]+(;.+)?$' <<<"$answer" | tail -n 1) ||
    refuse "sbatch printed no job id; look in squeue for $name" 1
  id=${answer%%;*} cluster=''
  if [[ $answer == *";"* ]]; then cluster=${answer#*;}; fi
}

missing_in() { sed -n 's/^c missing: //p' | sed -n "1,${round}p"; }

submit_round() {
  local name queued status missing logs=${work//\%/%%} id='' cluster='' after=()
  command -v sbatch >/dev/null || refuse "cannot find sbatch; run this where Slurm takes jobs"
  name=qgt-$(cksum <<<"$work" | cut -d ' ' -f 1)
  queued=$(squeue --noheader --format=%F --name="$name") || echo "warning: cannot tell if a round is still queued" >&2
  if grep -q '^[0-9]' <<<"$queued"; then
    refuse "the last round is still in the queue; wait for it, or end it by: scancel --name=$name" 1
  fi

  status=$("$qgt" status "$directory" ${lemmas[@]+"${lemmas[@]}"} ${sample:+--sample "$sample" --seed "$seed"})
  missing=$(missing_in <<<"$status")
  if [ -z "$missing" ] && [ -n "$sample" ]; then
    echo "$status" && return
  elif [ -z "$missing" ] && [ -f "$work/merged" ]; then
    # status believes the results. merge has verified them, and so may name more jobs.
    missing=$(missing_in <"$work/merged")
  fi

  mkdir -p "$work/stores"
  list=$(mktemp "$work/round.XXXXXX")
  if [ -n "$missing" ]; then
    echo "$missing" >"$list"
    submit job --array="1-$(grep -c '' "$list")" --mem="${memory}M" --time="$minutes" --output="$logs/%A_%a.log" ||
      refuse "sbatch refused the array, and nothing is queued" 1
    echo "array $id runs the jobs of $list"
    # A job's id means something only on its own cluster.
    after=(--dependency="afterany:$id" ${cluster:+--clusters="$cluster"})
  fi
  rm -f "$work/merged"
  if [ -z "$sample" ]; then
    submit merge ${after[@]+"${after[@]}"} --mem="${merge_memory}M" --time="$merge_minutes" --output="$logs/%j.log" ||
      refuse "sbatch refused the merge${id:+; array $id stays queued}" 1
    echo "job $id merges; if $work/$id.log ends with s UNKNOWN, run this command again"
  else
    echo "when it has ended, run this command again for the estimate"
  fi
}

case $role in
  job) run_job ;;
  merge) run_merge ;;
  *) submit_round ;;
esac
