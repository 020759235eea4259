(* The records that some steps of a certificate rest on. Not trusted: if one is lost, the checker rejects. *)
open Checker
open Numbers

let in_terms = List.concat_map (List.map snd)

let in_hint = function
  | HintMixes (x0, x1, x2) -> in_terms [ x0; x1; x2 ]
  | HintSplit i | HintMixed i | HintPure i | HintNo i -> [ i ]

let cited_by = function
  | Yes (_, _, _, Within i) | No (_, _, _, (Price i | Contains i)) -> [ i ]
  | Yes (_, _, _, (TestState (_, i0, i1, i2) | TestClique (_, i0, i1, i2))) -> [ i0; i1; i2 ]
  | Yes (_, _, _, Blocks (outer, inner)) -> [ outer; inner ]
  | No (_, _, _, Cuts hints) -> List.concat_map in_hint hints
  | No (_, _, _, Induction cited) | Limits (_, cited) -> cited
  | Priced (_, _, PriceSplit (pure, mixed), _) -> in_terms [ pure; mixed ]
  | Yes (_, _, _, (Edge | Slots _)) | No (_, _, _, (Mass | Stars)) | Priced _ | Given _ -> []
  | Conclude _ | Good _ -> invalid_arg "no step rests on a conclusion"

(* Keeps the steps [roots], what they cite, and the limits that those use. Steps keep their numbers.
   The records are visited backwards, so that every user of a record is seen before it. *)
let to_steps roots records =
  let steps = Hashtbl.create 64 and levels = Hashtbl.create 16 in
  let want i = Hashtbl.replace steps (of_positive i) () in
  let is_wanted = function
    | Yes (i, _, _, _) | No (i, _, _, _) | Given (i, _) | Priced (i, _, _, _) -> Hashtbl.mem steps (of_positive i)
    | Limits (k, _) -> Hashtbl.mem levels (of_nat k)
    | Conclude _ | Good _ -> false
  in
  let keep kept record =
    if is_wanted record then (
      List.iter want (cited_by record);
      (match record with
      | No (_, k, _, Cuts _) | Priced (_, k, PriceSplit _, _) -> Hashtbl.replace levels (of_nat k - 1) ()
      | _ -> ());
      record :: kept)
    else kept
  in
  List.iter want roots;
  List.fold_left keep [] (List.rev records)
