(* TRUSTED to hand on values unchanged: computations that run side by side, each in a process of its own. *)

(* Its result has the type ['a]. *)
type 'a job = { name : string; process : int; pipe : Unix.file_descr }

let start name (compute : unit -> 'a) : 'a job =
  let pipe, into_pipe = Unix.pipe () in
  flush_all ();
  match Unix.fork () with
  | 0 ->
      let channel = Unix.out_channel_of_descr into_pipe in
      Marshal.to_channel channel (compute ()) [];
      close_out channel;
      exit 0
  | process ->
      Unix.close into_pipe;
      { name; process; pipe }

(* Waits for one of the jobs. Returns its name, its result unless it has died, and the others. *)
let finish_one (jobs : 'a job list) : string * 'a option * 'a job list =
  let readable, _, _ = Unix.select (List.map (fun job -> job.pipe) jobs) [] [] (-1.) in
  let job = List.find (fun job -> List.mem job.pipe readable) jobs in
  let channel = Unix.in_channel_of_descr job.pipe in
  let result = try Some (Marshal.from_channel channel) with End_of_file | Failure _ -> None in
  close_in channel;
  ignore (Unix.waitpid [] job.process);
  (job.name, result, List.filter (( != ) job) jobs)
