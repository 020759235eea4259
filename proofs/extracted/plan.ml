(* Works out which prices a certificate uses: the box of each function, and the outline of each level.
   Not trusted: a price that is missing reads as 0, and can only make the checker reject. *)
open Checker
open Numbers

(* The largest shore that the checker cuts. *)
let max_shore = 4096

(* The smallest part that both fit in. *)
let hull (n, m) (n', m') = (Int.max n n', Int.max m m')

(* For each step, a part that fits everything on which it is evaluated. *)
let box boxes i = Option.value (Hashtbl.find_opt boxes (of_positive i)) ~default:(0, 0)
let widen boxes needed i = Hashtbl.replace boxes (of_positive i) (hull needed (box boxes i))

(* Fills in the boxes, and adds to [wanted] the parts that are cut at each level.
   The records are visited backwards, so that every user of a function is seen before it. *)
let with_boxes wanted records =
  (* A `split` step needs its own table only as a function. As an inequality it needs those of its mixes. *)
  let as_function = Hashtbl.create 64 and as_inequality = Hashtbl.create 64 in
  let widen_terms needed = List.iter (List.iter (fun (_, i) -> widen as_function needed i)) in
  let want k parts =
    let parts = List.filter (fun (n, _) -> n <= max_shore) (List.map of_part parts) in
    if of_nat k <= Fields.max_level then List.iter (fun p -> Hashtbl.replace wanted.(of_nat k) p ()) parts;
    List.fold_left hull (0, 0) parts
  in
  let visit record =
    match record with
    | No (_, k, State parts, Price i) ->
        widen as_inequality (want k parts) i;
        record
    | No (_, k, State parts, Cuts hints) | Good (k, ListCuts (parts, _, hints)) ->
        let needed = want k parts in
        let use = function
          | HintSplit i -> widen as_inequality needed i
          | HintMixed i | HintPure i -> widen as_function needed i
          | HintMixes (x0, x1, x2) -> widen_terms needed [ x0; x1; x2 ]
          | HintNo _ -> ()
        in
        List.iter use hints;
        record
    | Priced (i, k, (PriceSplit (pure, mixed) as rule), _) ->
        widen_terms (hull (box as_function i) (box as_inequality i)) [ pure; mixed ];
        Priced (i, k, rule, to_part (box as_function i))
    | _ -> record
  in
  List.rev_map visit (List.rev records)

(* The parts that each `limits` record bars. *)
let barred_parts records =
  let single = Hashtbl.create 64 and barred = Array.make (Fields.max_budget + 1) [] in
  let visit = function
    | No (i, _, State [ p ], _) | Given (i, { about = State [ p ]; _ }) ->
        Hashtbl.replace single (of_positive i) (of_part p)
    | Limits (k, cited) -> barred.(of_nat k) <- List.filter_map (fun i -> Hashtbl.find_opt single (of_positive i)) cited
    | _ -> ()
  in
  List.iter visit records;
  barred

(* The outline of the parts that fit in one of [wanted], and in which none of [barred] fits. *)
let outline wanted barred =
  let both_ways = List.concat_map (fun (n, m) -> [ (n, m); (m, n) ]) in
  let reach = Array.make (max_shore + 2) 0 in
  List.iter (fun (x, y) -> reach.(x) <- Int.max reach.(x) y) (both_ways wanted);
  for x = max_shore downto 1 do
    reach.(x) <- Int.max reach.(x) reach.(x + 1)
  done;
  List.iter (fun (x, y) -> if x <= max_shore then reach.(x) <- Int.min reach.(x) (y - 1)) (both_ways barred);
  for x = 2 to max_shore do
    reach.(x) <- Int.min reach.(x) reach.(x - 1)
  done;
  List.filter (fun last -> last > 0) (Array.to_list reach)

(* A level holds the pieces of what the next level cuts or tabulates. *)
let certificate records =
  let wanted = Array.init (Fields.max_level + 1) (fun _ -> Hashtbl.create 16) in
  let records = with_boxes wanted records and barred = barred_parts records in
  let rec outlines k above later =
    if k < 0 then later
    else
      let tabulated = List.mapi (fun i last -> (last, i + 1)) above in
      let here = outline (tabulated @ List.of_seq (Hashtbl.to_seq_keys wanted.(k + 1))) barred.(k) in
      outlines (k - 1) here (List.map to_n here :: later)
  in
  { outlines = outlines (Fields.max_level - 1) [] []; records }
