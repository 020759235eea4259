(** A certificate as the checker receives it. Nothing in it is trusted. *)
From Qgt Require Export Statement States.

(** The number of a step. *)
Definition step_id := positive.

Inductive yes_rule :=
| Edge
| Within (i : step_id)
| TestState (options : list (N * N)) (i0 i1 i2 : step_id)
| TestClique (a : N) (i0 i1 i2 : step_id)
| Slots (slots : list N)
| Blocks (outer inner : step_id).

(** Weights, each with a price function. *)
Definition terms := list (N * step_id).

Inductive hint :=
| HintMixes (x0 x1 x2 : terms)
| HintSplit (i : step_id)
| HintMixed (i : step_id)
| HintPure (i : step_id)
| HintNo (i : step_id).

Inductive no_rule :=
| Mass
| Stars
| Price (i : step_id)
| Contains (i : step_id)
| Cuts (hints : list hint)
| Induction (cited : list step_id).

Inductive price_rule :=
| PriceStars (t : N)
| PriceTable (entries : list (part * N))
| PriceSplit (pure mixed : terms).

(** A first test, and a step for each of its children. *)
Record listed (T : Type) := Listed { first_test : T; solver0 : step_id; solver1 : step_id; solver2 : step_id }.
Arguments Listed {T}.

Inductive test_list :=
| ListCuts (parts : state) (tests : list (listed (list (N * N)))) (hints : list hint)
| ListSizes (n : N) (tests : list (listed N)) (cited : list step_id).

Inductive record :=
| Yes (i : step_id) (k : nat) (h : subject) (rule : yes_rule)
| No (i : step_id) (k : nat) (h : subject) (rule : no_rule)
| Given (i : step_id) (f : fact)
(** The reader adds [box]: a [split] function is tabulated on the parts that fit in it. *)
| Priced (i : step_id) (k : nat) (rule : price_rule) (box : part)
| Limits (k : nat) (cited : list step_id)
(** The reader works out the numbers of a conclusion, and the checker confirms them. *)
| Conclude (c : conclusion) (cited : list step_id)
| Good (k : nat) (tests : test_list).

(** The reader also adds the [outline] of each level's tables: for m = 1, 2, ..., the largest n with a cell n:m,
    in either order. A box or an outline that is too small can only make the checker reject. *)
Record certificate := Certificate { outlines : list (list N); records : list record }.
