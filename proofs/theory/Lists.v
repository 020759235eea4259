(** Sums, ranges and sorting. Every later file counts in [N], the binary natural numbers. *)
From Coq Require Export List Bool NArith Lia Permutation Morphisms.
Export ListNotations.
#[global] Open Scope N_scope.

(* Proofs reason about arithmetic with [lia], and never want it unfolded. *)
#[global] Arguments N.add : simpl never.
#[global] Arguments N.sub : simpl never.
#[global] Arguments N.mul : simpl never.
#[global] Arguments N.of_nat : simpl never.

(** These let [rewrite] use an inequality within a sum. *)
#[global] Instance add_monotone : Proper (N.le ==> N.le ==> N.le) N.add.
Proof. intros x x' Lx y y' Ly. lia. Qed.

#[global] Instance less_monotone x : Proper (N.le ==> Basics.impl) (N.lt x).
Proof. intros y y' L H. lia. Qed.

(** * Lemmas of the library that have no one name in all versions of Coq *)

Lemma length_app {A} (l l' : list A) : length (l ++ l') = (length l + length l')%nat.
Proof. induction l; simpl; congruence. Qed.

Lemma length_map {A B} (f : A -> B) l : length (map f l) = length l.
Proof. induction l; simpl; congruence. Qed.

Lemma length_seq count : forall from, length (seq from count) = count.
Proof. induction count; simpl; congruence. Qed.

Lemma length_prod {A B} (l : list A) (l' : list B) : length (list_prod l l') = (length l * length l')%nat.
Proof. induction l; simpl; rewrite ?length_app, ?length_map; congruence. Qed.

Lemma remainder_le a b : a mod b <= a.
Proof. rewrite (N.div_mod' a b) at 2. rewrite N.add_comm. apply N.le_add_r. Qed.

Lemma quotient_le a b : b * (a / b) <= a.
Proof. rewrite (N.div_mod' a b) at 2. apply N.le_add_r. Qed.

(** * Sums *)

Fixpoint total {A} (f : A -> N) (l : list A) : N :=
  match l with [] => 0 | x :: rest => f x + total f rest end.

Lemma total_app {A} (f : A -> N) l l' : total f (l ++ l') = total f l + total f l'.
Proof. induction l; simpl; lia. Qed.

Lemma total_perm {A} (f : A -> N) l l' : Permutation l l' -> total f l = total f l'.
Proof. induction 1; simpl; lia. Qed.

Lemma total_map {A B} (f : B -> N) (g : A -> B) l : total f (map g l) = total (fun x => f (g x)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma total_le {A} (f g : A -> N) l : (forall x, In x l -> f x <= g x) -> total f l <= total g l.
Proof.
  induction l as [|x l IH]; simpl; intro H; [lia|].
  apply N.add_le_mono; auto.
Qed.

Lemma total_add {A} (f g : A -> N) l : total (fun x => f x + g x) l = total f l + total g l.
Proof. induction l; simpl; lia. Qed.

Lemma total_scale {A} (f : A -> N) w l : total (fun x => w * f x) l = w * total f l.
Proof. induction l as [|x l IH]; simpl; [|rewrite IH]; lia. Qed.

Lemma total_zero {A} (l : list A) : total (fun _ => 0) l = 0.
Proof. induction l; simpl; lia. Qed.

(** * Ranges *)

Fixpoint range (from : N) (count : nat) : list N :=
  match count with O => [] | S count' => from :: range (N.succ from) count' end.

(** The numbers from [low] to [high], both included. *)
Definition between (low high : N) : list N := range low (N.to_nat (N.succ high - low)).

Lemma in_range x count : forall from, from <= x < from + N.of_nat count -> In x (range from count).
Proof.
  induction count as [|count IH]; intros from H; [lia|].
  destruct (N.eq_dec from x); [now left|right; apply IH; lia].
Qed.

Lemma in_between x low high : low <= x <= high -> In x (between low high).
Proof. intro H. apply in_range. lia. Qed.

Lemma nth_range x count : forall from i, nth_error (range from count) i = Some x -> x = from + N.of_nat i.
Proof.
  induction count as [|count IH]; intros from [|i] H; try discriminate; simpl in H.
  - injection H. lia.
  - apply IH in H. lia.
Qed.

(** * Sorting *)

Fixpoint insert_by {A} (precedes : A -> A -> bool) (x : A) (l : list A) : list A :=
  match l with
  | [] => [x]
  | y :: rest => if precedes x y then x :: l else y :: insert_by precedes x rest
  end.

Definition sort_by {A} (precedes : A -> A -> bool) (l : list A) : list A :=
  fold_right (insert_by precedes) [] l.

Lemma sort_by_perm {A} (precedes : A -> A -> bool) l : Permutation (sort_by precedes l) l.
Proof.
  induction l as [|x l IH]; simpl; [easy|].
  transitivity (x :: sort_by precedes l); [clear IH|now constructor].
  induction (sort_by precedes l) as [|y sorted IH]; simpl; [easy|].
  destruct (precedes x y); [easy|]. rewrite IH. apply perm_swap.
Qed.

Section TotalOrder.
  Context {A : Type} (precedes : A -> A -> bool).
  Hypotheses (Total : forall x y, precedes x y = false -> precedes y x = true)
             (Antisymmetric : forall x y, precedes x y = true -> precedes y x = true -> x = y)
             (Chains : forall x y z, precedes x y = true -> precedes y z = true -> precedes x z = true).

  Lemma insert_by_commutes x y l :
    insert_by precedes x (insert_by precedes y l) = insert_by precedes y (insert_by precedes x l).
  Proof using All.
    assert (forall x y, precedes x y = true -> precedes y x = false ->
      insert_by precedes x (insert_by precedes y l) = insert_by precedes y (insert_by precedes x l)) as Strict.
    { clear x y. intros x y L G. induction l as [|z l IH]; simpl; [now rewrite L, G|].
      destruct (precedes y z) eqn:Y; [rewrite (Chains _ _ _ L Y); simpl; now rewrite L, G, Y|].
      destruct (precedes x z) eqn:X; simpl; now rewrite ?X, ?G, ?Y, ?IH. }
    destruct (precedes x y) eqn:L, (precedes y x) eqn:G;
      [now rewrite (Antisymmetric _ _ L G)|auto|symmetry; auto|now rewrite (Total _ _ L) in G].
  Qed.

  Lemma sort_by_canonical l l' : Permutation l l' -> sort_by precedes l = sort_by precedes l'.
  Proof using All. induction 1; simpl; [easy|congruence|apply insert_by_commutes|congruence]. Qed.
End TotalOrder.

(** Each element is less than the next. *)
Fixpoint rising {A} (less : A -> A -> bool) (l : list A) : bool :=
  match l with x :: (y :: _) as rest => less x y && rising less rest | _ => true end.

Lemma rising_distinct {A} (less : A -> A -> bool) l :
  (forall x, less x x = false) -> (forall x y z, less x y = true -> less y z = true -> less x z = true) ->
  rising less l = true -> NoDup l.
Proof.
  intros Strict Chains. induction l as [|x l IH]; intro H; constructor.
  - enough (Below : forall y, In y l -> less x y = true) by (intros Again%Below; now rewrite Strict in Again).
    clear IH. revert x H. induction l as [|y l IH]; [easy|]. intros x [L H]%andb_prop z [<-|Hz]; eauto.
  - apply IH. destruct l; [easy|now apply andb_prop in H].
Qed.

(** * Computations that may fail *)

Notation "'do' x <- e ; rest" := (match e with Some x => rest | None => None end)
  (at level 200, x pattern, e at level 100, rest at level 200).

(** The results of [f] on a list, if it has one on each element. *)
Fixpoint traverse {A B} (f : A -> option B) (l : list A) : option (list B) :=
  match l with
  | [] => Some []
  | x :: rest => do y <- f x; do ys <- traverse f rest; Some (y :: ys)
  end.

Lemma traverse_all {A B} (P : B -> Prop) (f : A -> option B) l :
  (forall x y, f x = Some y -> P y) -> forall ys, traverse f l = Some ys -> Forall P ys.
Proof.
  intro H. induction l as [|x l IH]; simpl; intros ys E.
  - now injection E as <-.
  - destruct (f x) eqn:Ex, (traverse f l); try discriminate. injection E as <-. eauto.
Qed.
