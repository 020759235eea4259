(* The command that packs what A(K) = N needs of some certificates, as pieces of kernel/Link.v.
     pack_threshold FOLDER HINTS K N FILE...
   A piece has at most so many hints, unless a single claim needs more.
   It writes the modules in FOLDER, and prints their names, each after those that it rests on. Not trusted. *)
open Checker
open Numbers

type file = {
  path : string;
  records : record list;
  offers : (step_id * fact) list;
  (* The offers that the theorem or a later file needs. *)
  mutable claims : (step_id * fact) list;
}

let givens = List.filter_map (function Given (_, given) -> Some given | _ -> None)

let read path =
  let records = Pack.read_or_exit path and claimed = Hashtbl.create 16 in
  List.iter (function Conclude (Claim _, [ i ]) -> Hashtbl.replace claimed i () | _ -> ()) records;
  let offer i fact = if is_offered fact || Hashtbl.mem claimed i then Some (i, fact) else None in
  let offered = function
    | Yes (i, budget, about, _) -> offer i { verdict = true; budget; about }
    | No (i, budget, about, _) -> offer i { verdict = false; budget; about }
    | _ -> None
  in
  { path; records; offers = List.filter_map offered records; claims = [] }

let implies offer goal = implied [ offer ] goal

(* The complete files, the last to become so first, and the others. Small files come as early as they can. *)
let rec in_order complete pending =
  let is_offered goal = List.exists (fun file -> List.exists (fun (_, f) -> implies f goal) file.offers) complete in
  match List.find_opt (fun file -> List.for_all is_offered (givens file.records)) pending with
  | Some file -> in_order (file :: complete) (List.filter (( != ) file) pending)
  | None -> (complete, pending)

(* Has one of the files claim an offer that implies the goal. A weaker offer tends to be the cheaper, and so does an
   earlier file. Returns whether there is one. *)
let claim files goal =
  let candidates file = List.filter_map (fun o -> if implies (snd o) goal then Some (file, o) else None) file.offers in
  let weaker ((_, (_, f)) as best) ((_, (_, g)) as other) = if implies f g && not (implies g f) then other else best in
  match List.concat_map candidates (List.rev files) with
  | [] -> false
  | first :: others ->
      let file, offer = List.fold_left weaker first others in
      if not (List.memq offer file.claims) then file.claims <- offer :: file.claims;
      true

let coq_facts facts =
  let part (n, m) = Printf.sprintf "(%d, %d)%%N :: " (of_n n) (of_n m) in
  let subject = function
    | Clique n -> Printf.sprintf "Clique %d" (of_n n)
    | State parts -> Printf.sprintf "State (%snil)" (String.concat "" (List.map part parts))
  in
  let fact f = Printf.sprintf "\n  Fact %b %d (%s) ::" f.verdict (of_nat f.budget) (subject f.about) in
  Printf.sprintf "(%s nil)%%list" (String.concat "" (List.map fact facts))

let coq_piece records claims =
  let conclusions = List.map (fun (i, fact) -> Conclude (Claim fact, [ i ])) claims in
  Pack.coq_module (List.rev_append (List.rev records) conclusions)
  ^ Printf.sprintf
      {|From Coq Require Import NArith.
From Qgt Require Import Statement Link.
Definition givens : list fact := %s.
Definition claims : list fact := %s.
Lemma holds : follows givens claims.
Proof. apply (follows_by data). vm_cast_no_check (eq_refl true). Qed.
Definition piece := Piece givens claims holds.
|}
      (coq_facts (givens records))
      (coq_facts (List.map snd claims))

(* A module is named after its content, so one that is there already is left alone, and is not checked again. *)
let write folder file text =
  let stem = List.hd (String.split_on_char '.' (Filename.basename file.path)) in
  let stem = String.map (function ('a' .. 'z' | '0' .. '9') as c -> c | _ -> '_') stem in
  let name = Printf.sprintf "piece_%s_%s" stem (String.sub (Digest.to_hex (Digest.string text)) 0 12) in
  let path = Filename.concat folder (name ^ ".v") in
  if not (Sys.file_exists path) then (
    let partial, channel = Filename.open_temp_file ~temp_dir:folder "piece" ".partial" in
    output_string channel text;
    close_out channel;
    Sys.rename partial path);
  name

let needed file claims = Trim.to_steps (List.map fst claims) file.records

(* The time of a check follows this count, roughly. *)
let count_hints = List.fold_left (fun sum -> function No (_, _, _, Cuts hints) -> sum + List.length hints | _ -> sum) 0

(* Groups the claims of a file. Neighbouring cells share the most steps, so they stay together. *)
let groups most_hints file =
  let add groups claim =
    match groups with
    | last :: full when count_hints (needed file (claim :: last)) <= most_hints -> (claim :: last) :: full
    | _ -> [ claim ] :: groups
  in
  let order (i, fact) = (of_nat fact.budget, (match fact.about with State [ p ] -> snd (of_part p) | _ -> 0), of_positive i) in
  List.fold_left add [] (List.sort (fun c c' -> Stdlib.compare (order c) (order c')) file.claims)

(* Later files go first, since their givens decide what the earlier ones must claim. *)
let rec pack folder most_hints names = function
  | [] -> names
  | file :: earlier ->
      let piece claims =
        let records = needed file claims in
        List.iter (fun given -> assert (claim earlier given)) (givens records);
        Printf.eprintf "%s: %d of %d records make a piece.\n%!" file.path (List.length records) (List.length file.records);
        write folder file (coq_piece records claims)
      in
      let pieces = List.map piece (groups most_hints file) in
      pack folder most_hints (pieces @ names) earlier

let () =
  match List.tl (Array.to_list Sys.argv) with
  | folder :: most_hints :: k :: n :: paths ->
      let by_length f g = List.compare_lengths f.records g.records in
      let complete, incomplete = in_order [] (List.stable_sort by_length (List.map read paths)) in
      List.iter (fun file -> Printf.eprintf "%s is left out: a given of it is not discharged.\n%!" file.path) incomplete;
      let side verdict n =
        let goal = { verdict; budget = to_nat (int_of_string k); about = Clique (to_n n) } in
        if not (claim complete goal) then (
          Printf.eprintf "No complete file offers that %s.\n" (Report.fact goal);
          exit 1)
      in
      side true (int_of_string n);
      side false (int_of_string n + 1);
      List.iter print_endline (pack folder (int_of_string most_hints) [] complete)
  | _ ->
      prerr_endline "usage: pack_threshold FOLDER HINTS K N FILE...";
      exit 2
