(* The command: checks files, and prints the conclusions of those that are accepted.

   TRUSTED in two points, which are those of [check_sound]: [Checker.check] gets no facts but the offers that it
   returned itself, and no conclusions are printed but those that it returned. *)
open Checker

type outcome =
  (* The new offers, and the conclusions. *)
  | Proved of fact list * conclusion list
  | Failed of int * string
  (* The givens, with their lines, that no offer implies so far. *)
  | Waiting of (int * fact) list

let rule_of = function
  | Yes (_, _, _, Edge) -> "edge"
  | Yes (_, _, _, Within _) -> "within"
  | Yes (_, _, _, (TestState _ | TestClique _)) -> "test"
  | Yes (_, _, _, Slots _) -> "slots"
  | Yes (_, _, _, Blocks _) -> "blocks"
  | No (_, _, _, Mass) -> "mass"
  | No (_, _, _, Stars) | Priced (_, _, PriceStars _, _) -> "stars"
  | No (_, _, _, Price _) -> "price"
  | No (_, _, _, Contains _) -> "contains"
  | No (_, _, _, Cuts _) -> "cuts"
  | No (_, _, _, Induction _) -> "induction"
  | Given _ -> "given"
  | Priced (_, _, PriceTable _, _) -> "table"
  | Priced (_, _, PriceSplit _, _) -> "split"
  | Limits _ -> "limits"
  | Conclude (Claim _, _) -> "claim"
  | Conclude (Frontier _, _) -> "frontier"
  | Conclude (Thresholds _, _) -> "threshold"
  | Conclude ((GoodCuts _ | GoodSizes _), _) | Good _ -> "good"

let still_open offers = List.filter (fun (_, given) -> not (implied offers given))

let check_file offers path =
  match Read.file path with
  | exception Read.Refused (line, reason) -> Failed (line, reason)
  | read -> (
      let givens = List.filter_map (function line, Given (_, given) -> Some (line, given) | _ -> None) read in
      match still_open offers givens with
      | _ :: _ as givens -> Waiting givens
      | [] -> (
          match check offers (Plan.certificate (List.rev (List.rev_map snd read))) with
          | Accepted (all, conclusions) ->
              let count = List.length all - List.length offers in
              Proved (List.filteri (fun i _ -> i < count) all, conclusions)
          | Rejected passed ->
              let line, record = List.nth read (Numbers.of_n passed) in
              Failed (line, Printf.sprintf "`%s` does not hold" (rule_of record))))

let reject path (line, reason) =
  Printf.printf "c %s: rejected: %s%s\n%!" path (if line > 0 then Printf.sprintf "line %d: " line else "") reason

(* Checks each file as soon as the accepted ones imply its givens, [jobs] at a time. Returns whether all are accepted.
   [pending] has each file that is not being checked, with those of its givens that are known to be open. *)
let rec link jobs offers pending running =
  let pending = List.map (fun (path, givens) -> (path, still_open offers givens)) pending in
  match (List.partition (fun (_, givens) -> givens = []) pending, running) with
  | ((path, _) :: ready, waiting), _ when List.length running < jobs ->
      link jobs offers (ready @ waiting) (Jobs.start path (fun () -> check_file offers path) :: running)
  | (_, waiting), [] ->
      let unproved (line, given) = (line, "no accepted file proves the given: " ^ Report.fact given) in
      List.iter (fun (path, givens) -> List.iter (reject path) (List.map unproved givens)) waiting;
      waiting = []
  | _ -> (
      let path, outcome, running = Jobs.finish_one running in
      match Option.value outcome ~default:(Failed (0, "its check has died, perhaps for lack of memory")) with
      | Proved (more, conclusions) ->
          List.iter (Printf.printf "c %s: %s\n" path) (List.concat_map Report.conclusion conclusions);
          Printf.printf "c %s: accepted\n%!" path;
          link jobs (more @ offers) pending running
      | Waiting givens -> link jobs offers (pending @ [ (path, givens) ]) running
      | Failed (line, reason) ->
          reject path (line, reason);
          ignore (link jobs offers pending running);
          false)

let () =
  (* The tables of a large file stay live for long, and marking them again gains little. *)
  Gc.set { (Gc.get ()) with space_overhead = 200; max_overhead = 1_000_000 };
  let jobs = Int.max 1 (Option.value (Option.bind (Sys.getenv_opt "JOBS") int_of_string_opt) ~default:1) in
  let sets =
    match List.tl (Array.to_list Sys.argv) with
    | [] | [ "--apart" ] ->
        prerr_endline "usage: [JOBS=N] verify [--apart] FILE...";
        exit 2
    | "--apart" :: paths -> List.map (fun path -> [ path ]) paths
    | paths -> [ paths ]
  in
  let results = List.map (fun paths -> link jobs [] (List.map (fun path -> (path, [])) paths) []) sets in
  let verified = List.for_all Fun.id results in
  print_endline (if verified then "s VERIFIED" else "s NOT VERIFIED");
  exit (if verified then 0 else 1)
