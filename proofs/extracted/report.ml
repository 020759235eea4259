(* TRUSTED: conclusions in words. Statement.v says what each means. *)
open Checker
open Numbers

let pairs list = String.concat "," (List.map (fun (n, m) -> Printf.sprintf "%d:%d" (of_n n) (of_n m)) list)

let subject = function
  | Clique n -> Printf.sprintf "K%d" (of_n n)
  | State [] -> "-"
  | State parts -> pairs parts

let fact { verdict; budget; about } =
  Printf.sprintf "%s is %ssolvable in %d tests" (subject about) (if verdict then "" else "not ") (of_nat budget)

let good k about leaders =
  let count = List.length leaders in
  Printf.sprintf "%s has %d class%s of good first tests in %d tests" (subject about) count
    (if count = 1 then "" else "es") (of_nat k)
  :: List.map (( ^ ) "the class of ") leaders

(* One line for each number, and for each class. *)
let conclusion = function
  | Claim claimed -> [ fact claimed ]
  | Frontier (k, first, cells, closed) ->
      let k = of_nat k and first = of_n first in
      List.mapi (fun i n -> Printf.sprintf "n(%d,%d) = %d" k (first + i) (of_n n)) cells
      @ if closed then [ Printf.sprintf "n(%d,m) has no cell from m = %d on" k (first + List.length cells) ] else []
  | Thresholds sizes -> List.mapi (fun k n -> Printf.sprintf "A(%d) = %d" k (of_n n)) sizes
  | GoodCuts (k, parts, leaders) ->
      good k (State parts) (List.map (fun cut -> pairs (List.map (fun o -> (o.left_in, o.right_in)) cut)) leaders)
  | GoodSizes (k, n, leaders) -> good k (Clique n) (List.map (fun a -> string_of_int (of_n a)) leaders)
