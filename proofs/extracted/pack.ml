(* Writes a certificate as a Coq file, for kernel/Decode.v to read. Not trusted: each theorem states its numbers. *)
open Checker
open Numbers

let bytes = Buffer.create 65536

(* Seven bits a byte, the lowest first. The eighth says that more follow. *)
let rec int i =
  if i < 128 then Buffer.add_uint8 bytes i
  else (
    Buffer.add_uint8 bytes (128 + (i land 127));
    int (i lsr 7))

let n x = int (of_n x)
let nat k = int (of_nat k)
let id i = int (of_positive i - 1)
let bool b = int (Bool.to_int b)

let list item items =
  int (List.length items);
  List.iter item items

let pair left right (x, y) = left x; right y
let part = pair n n
let terms = list (pair n id)

(* Each constructor is its position in its type, and then its arguments. *)
let subject = function Clique size -> int 0; n size | State parts -> int 1; list part parts
let fact f = bool f.verdict; nat f.budget; subject f.about

let yes_rule = function
  | Edge -> int 0
  | Within i -> int 1; id i
  | TestState (options, i0, i1, i2) -> int 2; list part options; id i0; id i1; id i2
  | TestClique (a, i0, i1, i2) -> int 3; n a; id i0; id i1; id i2
  | Slots slots -> int 4; list n slots
  | Blocks (outer, inner) -> int 5; id outer; id inner

let hint = function
  | HintMixes (x0, x1, x2) -> int 0; terms x0; terms x1; terms x2
  | HintSplit i -> int 1; id i
  | HintMixed i -> int 2; id i
  | HintPure i -> int 3; id i
  | HintNo i -> int 4; id i

let no_rule = function
  | Mass -> int 0
  | Stars -> int 1
  | Price i -> int 2; id i
  | Contains i -> int 3; id i
  | Cuts hints -> int 4; list hint hints
  | Induction cited -> int 5; list id cited

let price_rule = function
  | PriceStars t -> int 0; n t
  | PriceTable entries -> int 1; list (pair part n) entries
  | PriceSplit (pure, mixed) -> int 2; terms pure; terms mixed

let conclusion = function
  | Claim claimed -> int 0; fact claimed
  | Frontier (k, first, cells, closed) -> int 1; nat k; n first; list n cells; bool closed
  | Thresholds sizes -> int 2; list n sizes
  | GoodCuts _ | GoodSizes _ -> invalid_arg "only the checker draws these"

let tests test = list (fun listed -> test listed.first_test; id listed.solver0; id listed.solver1; id listed.solver2)

let test_list = function
  | ListCuts (parts, listed, hints) -> int 0; list part parts; tests (list part) listed; list hint hints
  | ListSizes (size, listed, cited) -> int 1; n size; tests n listed; list id cited

let record = function
  | Yes (i, k, about, rule) -> int 0; id i; nat k; subject about; yes_rule rule
  | No (i, k, about, rule) -> int 1; id i; nat k; subject about; no_rule rule
  | Given (i, given) -> int 2; id i; fact given
  | Priced (i, k, rule, box) -> int 3; id i; nat k; price_rule rule; part box
  | Limits (k, cited) -> int 4; nat k; list id cited
  | Conclude (concluded, cited) -> int 5; conclusion concluded; list id cited
  | Good (k, listed) -> int 6; nat k; test_list listed

(* Coq's parser takes long literals badly, so the words go in several arrays. *)
let bytes_a_word = 7
let words_an_array = 1024

(* The text of a Coq module, whose [data] is a certificate with these records. *)
let coq_module read =
  let { outlines; records } = Plan.certificate read in
  Buffer.clear bytes;
  list (list n) outlines;
  list record records;
  let text = Buffer.create 65536 in
  let byte at = if at < Buffer.length bytes then Char.code (Buffer.nth bytes at) else 0 in
  let bytes_of i = List.init bytes_a_word (fun j -> byte ((bytes_a_word * i) + j)) in
  let word i = List.fold_right (fun low rest -> low + (rest lsl 8)) (bytes_of i) 0 in
  let words = (Buffer.length bytes / bytes_a_word) + 1 in
  let array first =
    let literals = List.init (Int.min words_an_array (words - first)) (fun i -> string_of_int (word (first + i))) in
    Printf.bprintf text "  cons [| %s | 0 |] (\n" (String.concat "; " literals)
  in
  let arrays = ((words - 1) / words_an_array) + 1 in
  Buffer.add_string text "From Coq Require Import Uint63 PArray.\nLocal Open Scope uint63_scope.\n";
  Buffer.add_string text "Definition data : list (array int) :=\n";
  for i = 0 to arrays - 1 do
    array (i * words_an_array)
  done;
  Printf.bprintf text "  nil%s.\n" (String.make arrays ')');
  Buffer.contents text

(* The records of a file. If it is no certificate, the program ends with the reason. *)
let read_or_exit path =
  match Read.file path with
  | read -> List.rev (List.rev_map snd read)
  | exception Read.Refused (line, reason) ->
      Printf.eprintf "%s: line %d: %s\n" path line reason;
      exit 1
