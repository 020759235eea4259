(** A test of disjoint bicliques as numbers, and which such tests are symmetric. [Statement.v] rests on this file. *)
From Coq Require Import List NArith Permutation.
Local Open Scope N_scope.

(** An option of a part: how many vertices of each shore are in the test, and how many are out. *)
Record pick := Pick { left_in : N; right_in : N; left_out : N; right_out : N }.
Definition cut := list pick.

(** The part that the option is of. *)
Definition whole (o : pick) : N * N := (left_in o + left_out o, right_in o + right_out o).

(** The same option, with the shores exchanged. *)
Definition transpose (o : pick) : pick := Pick (right_in o) (left_in o) (right_out o) (left_out o).
Definition complement (o : pick) : pick := Pick (left_out o) (right_out o) (left_in o) (right_in o).

Inductive same_class : cut -> cut -> Prop :=
| swap_square c o c' : fst (whole o) = snd (whole o) -> same_class (c ++ o :: c') (c ++ transpose o :: c')
| exchange_equals c c' : Permutation c c' -> map whole c = map whole c' -> same_class c c'
| complement_all c : same_class c (map complement c)
| in_two_moves c c' c'' : same_class c c' -> same_class c' c'' -> same_class c c''.
