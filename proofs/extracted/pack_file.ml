(* The command that prints a whole certificate as a Coq module. Not trusted. *)
let () = print_string (Pack.coq_module (Pack.read_or_exit Sys.argv.(1)))
