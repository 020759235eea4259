(* The tokens of a record. Not trusted. *)
open Checker
open Numbers

(* The text is not a certificate, or it needs what this checker does not have. *)
exception Malformed of string
exception Unsupported of string

let malformed format = Printf.ksprintf (fun reason -> raise (Malformed reason)) format

(* The sizes of the format. *)
let max_budget = 64
let max_level = 12
let max_shore = 1 lsl 24
let max_parts = 1 lsl 16
let max_cut_parts = 1024
let max_price = (1 lsl 28) + 1
let max_weight = 1 lsl 16

let number ~most text =
  if text = "" then malformed "a number is missing";
  let digit sum c =
    if c < '0' || c > '9' then malformed "`%s` is not a number" text;
    if sum > most / 10 then malformed "%s is above %d" text most;
    (10 * sum) + Char.code c - Char.code '0'
  in
  let value = String.fold_left digit 0 text in
  if value > most then malformed "%s is above %d" text most;
  value

(* A slot of N(64) does not fit in an OCaml integer. *)
let slot text =
  if text = "" then malformed "a number is missing";
  String.fold_left (fun sum c -> N.add (N.mul (to_n 10) sum) (to_n (number ~most:9 (String.make 1 c)))) N0 text

let after_first text = String.sub text 1 (String.length text - 1)
let list separator item text = if text = "-" then [] else List.map item (String.split_on_char separator text)

let two separator text =
  match String.split_on_char separator text with
  | [ left; right ] -> (left, right)
  | _ -> malformed "`%s` should have one `%c`" text separator

let pair text =
  let a, b = two ':' text in
  (number ~most:max_shore a, number ~most:max_shore b)

let part text =
  let n, m = pair text in
  if m < 1 || n < m then malformed "the part %s should have n >= m >= 1" text;
  to_part (n, m)

let run text =
  let written, repeats = if String.contains text '^' then two '^' text else (text, "1") in
  let repeats = number ~most:max_parts repeats in
  if repeats = 0 then malformed "`%s` repeats a part 0 times" text;
  (part written, repeats)

let subject text =
  match text.[0] with
  | 'K' -> Clique (to_n (number ~most:max_shore (after_first text)))
  | 'G' -> raise (Unsupported "a step on an arbitrary graph")
  | _ ->
      let runs = list ',' run text in
      if List.fold_left (fun sum (_, repeats) -> sum + repeats) 0 runs > max_parts then
        malformed "a state has at most %d parts" max_parts;
      State (List.concat_map (fun (p, repeats) -> List.init repeats (fun _ -> p)) runs)

(* In what follows, [steps] is the number of earlier steps. *)
let step_id ~steps text =
  let i = number ~most:(1 lsl 32) text in
  if i < 1 || i > steps then malformed "step %d is not an earlier step" i;
  to_positive i

let mix ~steps =
  list '+' (fun term ->
      let weight, i = two '*' term in
      (to_n (number ~most:max_weight weight), step_id ~steps i))

let hint ~steps text =
  let cited () = step_id ~steps (after_first text) in
  match text.[0] with
  | 's' -> HintSplit (cited ())
  | 'm' -> HintMixed (cited ())
  | 'p' -> HintPure (cited ())
  | 'n' -> HintNo (cited ())
  | _ -> (
      match List.map (mix ~steps) (String.split_on_char '/' text) with
      | [ x0; x1; x2 ] -> HintMixes (x0, x1, x2)
      | _ -> malformed "`%s` is not a hint" text)

let size text = to_n (number ~most:max_shore text)
let cut text = List.map to_part (list ',' pair text)

(* So many tests with three steps each, and the words after them. *)
let listed ~steps test count words =
  let id = step_id ~steps in
  let rec read count tests = function
    | rest when count = 0 -> (List.rev tests, rest)
    | first :: i0 :: i1 :: i2 :: rest ->
        read (count - 1) ({ first_test = test first; solver0 = id i0; solver1 = id i1; solver2 = id i2 } :: tests) rest
    | _ -> malformed "the line ends before its last listed test"
  in
  read count [] words

let rec check_adjacent = function
  | p :: (next :: _ as later) ->
      if p <> next && List.mem p later then malformed "the copies of %d:%d are not adjacent" (of_n (fst p)) (of_n (snd p));
      check_adjacent later
  | _ -> ()

let test_list ~steps subject count words =
  match subject with
  | Clique n ->
      let tests, cited = listed ~steps size count words in
      ListSizes (n, tests, List.map (step_id ~steps) cited)
  | State parts ->
      if List.length parts > max_cut_parts then malformed "a `good` record has at most %d parts" max_cut_parts;
      check_adjacent parts;
      let tests, hints = listed ~steps cut count words in
      ListCuts (parts, tests, List.map (hint ~steps) hints)

let unknown words = malformed "`%s` is not a rule here, or has the wrong number of arguments" (List.hd words)

let yes_rule ~steps subject words =
  let id = step_id ~steps in
  match (words, subject) with
  | [ "edge" ], _ -> Edge
  | [ "within"; i ], _ -> Within (id i)
  | [ "test"; a; i0; i1; i2 ], Clique _ -> TestClique (size a, id i0, id i1, id i2)
  | [ "test"; options; i0; i1; i2 ], State _ -> TestState (cut options, id i0, id i1, id i2)
  | [ "slots"; slots ], _ -> Slots (list ',' slot slots)
  | [ "blocks"; outer; inner ], _ -> Blocks (id outer, id inner)
  | _ -> unknown words

let no_rule ~steps words =
  let id = step_id ~steps in
  match words with
  | [ "mass" ] -> Mass
  | [ "stars" ] -> Stars
  | [ "price"; i ] -> Price (id i)
  | [ "contains"; i ] -> Contains (id i)
  | "cuts" :: hints -> Cuts (List.map (hint ~steps) hints)
  | "induction" :: cited -> Induction (List.map id cited)
  | _ -> unknown words

let table text =
  let entry text =
    let p, price = two '=' text in
    (part p, to_n (number ~most:max_price price))
  in
  let entries = list ',' entry text in
  if List.compare_lengths (List.sort_uniq Stdlib.compare (List.map fst entries)) entries <> 0 then
    malformed "a table lists a part twice";
  entries

let price_rule ~steps = function
  | [ "stars"; t ] -> PriceStars (to_n (number ~most:max_shore t))
  | [ "table"; entries ] -> PriceTable (table entries)
  | [ "split"; pure; mixed ] -> PriceSplit (mix ~steps pure, mix ~steps mixed)
  | words -> unknown words
