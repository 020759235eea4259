(* The command: checks files, and prints the conclusions of those that are accepted.

   TRUSTED in two points, which are those of [check_sound]: [Checker.check] gets no facts but the offers that it
   returned itself, and no conclusions are printed but those that it returned. *)
open Checker

type outcome =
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
          | Accepted (offers, conclusions) -> Proved (offers, conclusions)
          | Rejected passed ->
              let line, record = List.nth read (Numbers.of_n passed) in
              Failed (line, Printf.sprintf "`%s` does not hold" (rule_of record))))

let reject path (line, reason) =
  Printf.printf "c %s: rejected: %s%s\n%!" path (if line > 0 then Printf.sprintf "line %d: " line else "") reason

(* Checks each file as soon as the accepted ones imply its givens. Returns whether all are accepted.
   [pending] has each remaining file, with those of its givens that are known to be open. *)
let rec link offers pending =
  let pending = List.map (fun (path, givens) -> (path, still_open offers givens)) pending in
  match List.partition (fun (_, givens) -> givens = []) pending with
  | [], waiting ->
      let unproved (line, given) = (line, "no accepted file proves the given: " ^ Report.fact given) in
      List.iter (fun (path, givens) -> List.iter (reject path) (List.map unproved givens)) waiting;
      waiting = []
  | (path, _) :: ready, waiting -> (
      match check_file offers path with
      | Proved (offers, conclusions) ->
          List.iter (Printf.printf "c %s: %s\n" path) (List.concat_map Report.conclusion conclusions);
          Printf.printf "c %s: accepted\n%!" path;
          link offers (ready @ waiting)
      | Waiting givens -> link offers (ready @ waiting @ [ (path, givens) ])
      | Failed (line, reason) ->
          reject path (line, reason);
          ignore (link offers (ready @ waiting));
          false)

let () =
  (* The tables of a large file stay live for long, and marking them again gains little. *)
  Gc.set { (Gc.get ()) with space_overhead = 200; max_overhead = 1_000_000 };
  let sets =
    match List.tl (Array.to_list Sys.argv) with
    | [] | [ "--apart" ] ->
        prerr_endline "usage: verify [--apart] FILE...";
        exit 2
    | "--apart" :: paths -> List.map (fun path -> [ path ]) paths
    | paths -> [ paths ]
  in
  let results = List.map (fun paths -> link [] (List.map (fun path -> (path, [])) paths)) sets in
  let verified = List.for_all Fun.id results in
  print_endline (if verified then "s VERIFIED" else "s NOT VERIFIED");
  exit (if verified then 0 else 1)
