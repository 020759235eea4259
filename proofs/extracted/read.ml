(* From a file to its records. Not trusted: the conclusions printed are those of the records checked. *)
open Checker
open Numbers
open Fields

(* The line at fault, and the reason. *)
exception Refused of int * string

(* What has been read of a file, after its first record. *)
type reader = {
  version : int;
  (* Each record for the checker with its line, the latest first. *)
  mutable read : (int * record) list;
  mutable count : int;
  mutable steps : int;
  facts : (int, fact) Hashtbl.t;
  (* The levels whose limits have been stated or used. *)
  limited : (int, unit) Hashtbl.t;
  mutable named : bool;
  mutable concludes : bool;
  mutable ended : bool;
}

let byte_order_mark = "\xEF\xBB\xBF"

let tokens line =
  let skip = if String.starts_with ~prefix:byte_order_mark line then String.length byte_order_mark else 0 in
  String.sub line skip (String.length line - skip)
  |> String.map (function '\t' | '\012' | '\r' -> ' ' | c -> c)
  |> String.split_on_char ' '
  |> List.filter (fun token -> token <> "")

let start = function
  | [ "qgt-certificate"; (("1" | "2" | "3") as version) ] ->
      { version = int_of_string version; read = []; count = 0; steps = 0; facts = Hashtbl.create 64;
        limited = Hashtbl.create 16; named = false; concludes = false; ended = false }
  | "qgt-receipt" :: _ -> malformed "a receipt is a record, not a proof"
  | word :: _ when List.exists (fun prefix -> String.starts_with ~prefix word) [ "\xFF\xFE"; "\xFE\xFF" ] ->
      raise (Unsupported "text in UTF-16")
  | _ -> malformed "the first record should be `qgt-certificate` with the version 1, 2 or 3"

let step r number_text words =
  let steps = r.steps in
  if number ~most:(1 lsl 32) number_text <> steps + 1 then malformed "this should be step %d" (steps + 1);
  r.steps <- steps + 1;
  let id = to_positive r.steps in
  match words with
  | "price" :: level :: (name :: _ as rule) ->
      let level = number ~most:max_level level in
      if name = "split" then Hashtbl.replace r.limited (level - 1) ();
      Priced (id, to_nat level, price_rule ~steps rule, (N0, N0))
  | (("yes" | "no") as verdict) :: k :: about :: (name :: _ as rule) ->
      let k = number ~most:(if name = "cuts" then max_level else max_budget) k in
      let fact = { verdict = verdict = "yes"; budget = to_nat k; about = subject about } in
      Hashtbl.replace r.facts r.steps fact;
      if name = "cuts" then Hashtbl.replace r.limited (k - 1) ();
      if rule = [ "given" ] && r.version >= 2 then Given (id, fact)
      else if fact.verdict then Yes (id, fact.budget, fact.about, yes_rule ~steps fact.about rule)
      else No (id, fact.budget, fact.about, no_rule ~steps rule)
  | _ -> malformed "a step is `yes`, `no` or `price`, with its rule"

let conclusion r cited make =
  let fact i =
    match Hashtbl.find_opt r.facts (of_positive i) with
    | Some fact -> fact
    | None -> malformed "step %d is not a `yes` or `no` step" (of_positive i)
  in
  let cited = List.map (step_id ~steps:r.steps) cited in
  r.concludes <- true;
  Some (Conclude (make (List.map fact cited), cited))

(* The record for the checker, if these words make one. *)
let record r = function
  | _ when r.ended -> malformed "a record follows `end`"
  | [ "end"; count ] ->
      if number ~most:(1 lsl 32) count <> r.count then malformed "there are %d records before `end`" r.count;
      if not r.concludes then malformed "there is no conclusion";
      r.ended <- true;
      None
  | "names" :: _ ->
      if r.named then malformed "there are two `names` records";
      r.named <- true;
      None
  | "limits" :: level :: cited ->
      let level = number ~most:max_budget level in
      if Hashtbl.mem r.limited level then malformed "the limits of level %d are already stated or used" level;
      Hashtbl.replace r.limited level ();
      Some (Limits (to_nat level, List.map (step_id ~steps:r.steps) cited))
  | [ "claim"; cited ] -> conclusion r [ cited ] (fun facts -> Claim (List.hd facts))
  | "frontier" :: k :: first :: last :: cited ->
      let first = number ~most:max_shore first in
      let last = if last = "all" then None else Some (number ~most:max_shore last) in
      if first < 1 || Option.value last ~default:first < first then malformed "the range of the frontier is empty";
      conclusion r cited (Tables.frontier (number ~most:max_budget k) first last)
  | "threshold" :: k :: cited -> conclusion r cited (Tables.thresholds (number ~most:max_budget k))
  | "good" :: _ when r.version < 3 -> malformed "`good` needs version 3, but this file is of version %d" r.version
  | "good" :: k :: about :: count :: words ->
      let tests = test_list ~steps:r.steps (subject about) (number ~most:(1 lsl 32) count) words in
      let on_state = match tests with ListCuts _ -> true | ListSizes _ -> false in
      let k = number ~most:(if on_state then max_level else max_budget) k in
      if on_state then Hashtbl.replace r.limited (k - 1) ();
      r.concludes <- true;
      Some (Good (to_nat k, tests))
  | "good" :: _ -> malformed "`good` needs a budget, a subject and a number of classes"
  | words -> Some (step r (List.hd words) (List.tl words))

let from_channel channel =
  let reader = ref None and line = ref 0 in
  let take words =
    match (words, !reader) with
    | [], _ -> ()
    | first :: _, _ when first.[0] = '#' -> ()
    | _, None -> reader := Some (start words)
    | _, Some r ->
        Option.iter (fun record -> r.read <- (!line, record) :: r.read) (record r words);
        r.count <- r.count + 1
  in
  (try
     while true do
       let text = input_line channel in
       incr line;
       take (tokens text)
     done
   with
  | End_of_file -> ()
  | Malformed reason -> raise (Refused (!line, reason))
  | Unsupported what -> raise (Refused (!line, "unsupported: " ^ what)));
  match !reader with
  | Some { ended = true; read; _ } -> List.rev read
  | _ -> raise (Refused (!line, "the file stops before its `end` record"))

(* The records of a file, each with its line. zstd passes plain text through. *)
let file path =
  let channel = Unix.open_process_args_in "zstd" [| "zstd"; "-dcfq"; "--"; path |] in
  let records = try Ok (from_channel channel) with Refused _ as refusal -> Error refusal in
  match (Unix.close_process_in channel, records) with
  | WEXITED 0, Ok records -> records
  | _, Error (Refused (line, _) as refusal) when line > 0 -> raise refusal
  | WEXITED 0, Error refusal -> raise refusal
  | _ -> raise (Refused (0, "it is empty, or cannot be read or decompressed"))
