(** Machine integers and arrays of them. No other file of the checker uses the axioms that specify these.

    Arithmetic wraps modulo 2^63. A price is only ever used as a lower bound, and wrapping only lowers a sum or a
    product, so prices need no range analysis. Positions must be exact, and are proved not to overflow. *)
From Coq Require Import ZArith.
From Coq Require Export Uint63.
From Coq Require PArray.
From Qgt Require Export Lists.

Definition val (x : int) : N := Z.to_N (to_Z x).
Definition word (n : N) : int := of_Z (Z.of_N n).

(** 2^63 *)
Definition modulus : N := 9223372036854775808.

Lemma val_to_Z x : to_Z x = Z.of_N (val x).
Proof. unfold val. pose proof (to_Z_bounded x). lia. Qed.

Lemma val_bounded x : val x < modulus.
Proof. pose proof (to_Z_bounded x) as H. change wB with (Z.of_N modulus) in H. rewrite val_to_Z in H. lia. Qed.

Lemma val_modulo x n : to_Z x = (Z.of_N n mod wB)%Z -> val x = n mod modulus.
Proof. change wB with (Z.of_N modulus). rewrite val_to_Z, <- N2Z.inj_mod. apply N2Z.inj. Qed.

Lemma val_0 : val 0 = 0.
Proof. reflexivity. Qed.

Lemma val_1 : val 1 = 1.
Proof. reflexivity. Qed.

Lemma val_add_modulo x y : val (x + y) = (val x + val y) mod modulus.
Proof. apply val_modulo. now rewrite add_spec, !val_to_Z, N2Z.inj_add. Qed.

Lemma val_add_le x y : val (x + y) <= val x + val y.
Proof. rewrite val_add_modulo. apply remainder_le. Qed.

Lemma val_add x y : val x + val y < modulus -> val (x + y) = val x + val y.
Proof. rewrite val_add_modulo. apply N.mod_small. Qed.

Lemma val_mul_le x y : val (x * y) <= val x * val y.
Proof.
  rewrite (val_modulo _ (val x * val y)); [apply remainder_le|]. now rewrite mul_spec, !val_to_Z, N2Z.inj_mul.
Qed.

Lemma val_sub x y : val y <= val x -> val (x - y) = val x - val y.
Proof.
  intro L. rewrite (val_modulo _ (val x - val y)).
  - apply N.mod_small. pose proof (val_bounded x). lia.
  - now rewrite sub_spec, !val_to_Z, N2Z.inj_sub.
Qed.

Lemma val_shift x p : 2 ^ val p * val (x >> p) <= val x.
Proof.
  replace (val (x >> p)) with (val x / 2 ^ val p); [apply quotient_le|].
  apply N2Z.inj. now rewrite N2Z.inj_div, N2Z.inj_pow, <- !val_to_Z, lsr_spec.
Qed.

Lemma val_word_le n : val (word n) <= n.
Proof. rewrite (val_modulo _ n); [apply remainder_le|apply of_Z_spec]. Qed.

Lemma val_word n : n < modulus -> val (word n) = n.
Proof. rewrite (val_modulo _ n); [apply N.mod_small|apply of_Z_spec]. Qed.

Lemma word_val x : word (val x) = x.
Proof. unfold word. rewrite <- val_to_Z. apply of_to_Z. Qed.

Lemma val_injective x y : val x = val y -> x = y.
Proof. intro E. now rewrite <- (word_val x), E, word_val. Qed.

Lemma less_spec x y : BoolSpec (val x < val y) (val y <= val x) (x <? y)%uint63.
Proof.
  pose proof (ltb_spec x y) as H. rewrite !val_to_Z in H.
  destruct (x <? y)%uint63; constructor; [apply N2Z.inj_lt, H, eq_refl|].
  apply N.le_ngt. now intros L%N2Z.inj_lt%H.
Qed.

Definition lesser (x y : int) : int := if (x <? y)%uint63 then x else y.

Lemma val_lesser x y : val (lesser x y) = N.min (val x) (val y).
Proof. unfold lesser. destruct (less_spec x y); lia. Qed.

(** * Vectors: arrays that are written once, and read as 0 past their end *)

Definition vector := PArray.array int.

(** A definition would cost a call in Coq's virtual machine. *)
Notation get := (@PArray.get int).

Fixpoint fill (l : list int) (i : int) (v : vector) : vector :=
  match l with
  | [] => v
  | x :: rest => if (i <? PArray.length v)%uint63 then fill rest (i + 1) (PArray.set v i x) else v
  end.

Definition of_list (l : list int) : vector :=
  fill l 0 (PArray.make (fold_left (fun n _ => n + 1)%uint63 l 0%uint63) 0%uint63).

Definition no_values : vector := of_list [].

Lemma get_fill l j : forall i v,
  get (fill l i v) j = get v j \/
  exists n, val j = val i + N.of_nat n /\ nth_error l n = Some (get (fill l i v) j).
Proof.
  induction l as [|x l IH]; intros i v; cbn [fill]; [now left|].
  destruct (i <? PArray.length v)%uint63 eqn:Room; [|now left].
  destruct (IH (i + 1)%uint63 (PArray.set v i x)) as [->|(n & E & H)].
  - destruct (N.eq_dec (val i) (val j)) as [->%val_injective|Other].
    + right. exists O. rewrite PArray.get_set_same by exact Room. split; [lia|easy].
    + left. apply PArray.get_set_other. congruence.
  - right. exists (S n). split; [|exact H]. destruct (less_spec i (PArray.length v)); [|easy].
    pose proof (val_bounded (PArray.length v)). rewrite val_add in E; rewrite val_1 in *; lia.
Qed.

(** All that the checker needs of a vector. An entry that was lost reads as 0, which is a safe price. *)
Lemma get_of_list l i : get (of_list l) i = 0%uint63 \/ nth_error l (N.to_nat (val i)) = Some (get (of_list l) i).
Proof.
  unfold of_list. edestruct (get_fill l i) as [->|(n & E & H)].
  - left. apply PArray.get_make.
  - right. rewrite val_0 in E. now replace (N.to_nat (val i)) with n by lia.
Qed.

Lemma get_map {A} (f : A -> int) l i :
  get (of_list (map f l)) i = 0%uint63 \/
  exists x, nth_error l (N.to_nat (val i)) = Some x /\ get (of_list (map f l)) i = f x.
Proof.
  destruct (get_of_list (map f l) i) as [E|E]; [now left|right].
  rewrite nth_error_map in E. destruct (nth_error l _) as [x|]; [|discriminate].
  exists x. split; [easy|]. cbn [option_map] in E. congruence.
Qed.

Lemma get_no_values i : get no_values i = 0%uint63.
Proof. destruct (get_of_list [] i) as [E|E]; [exact E|now destruct (N.to_nat _)]. Qed.

#[global] Opaque val word of_list no_values.

(** * Positions *)

(** The words 0 to [last]. *)
Definition positions (last : N) : list int := map word (between 0 last).

(** Mapping over [l] tabulates a function. *)
Definition spans (l : list int) : Prop := forall f i, val (get (of_list (map f l)) i) <= val (f i).

Lemma get_between (f : N -> int) last i :
  let x := get (of_list (map f (between 0 last))) i in x = 0%uint63 \/ x = f (val i).
Proof.
  destruct (get_map f (between 0 last) i) as [E|(x & Ex%nth_range & E)]; [now left|right].
  rewrite E. f_equal. lia.
Qed.

Lemma positions_span last : spans (positions last).
Proof.
  intros f i. unfold positions. rewrite map_map.
  destruct (get_between (fun x => f (word x)) last i) as [->| ->]; [apply N.le_0_l|now rewrite word_val].
Qed.

(** Each element with its position. *)
Fixpoint number {A} (from : int) (l : list A) : list (int * A) :=
  match l with [] => [] | x :: rest => (from, x) :: number (from + 1) rest end.

Definition count {A} (l : list A) : N := N.of_nat (length l).

Lemma number_nth {A} (l : list A) i x : forall from, val from + count l < modulus ->
  In (i, x) (number from l) -> exists n, val i = val from + N.of_nat n /\ nth_error l n = Some x.
Proof.
  unfold count. induction l as [|y l IH]; intros from L; [easy|]. cbn [length] in L.
  assert (Next : val (from + 1) = val from + 1) by (rewrite val_add; rewrite val_1; lia).
  intros [[= <- <-]|H].
  - exists O. split; [lia|easy].
  - apply IH in H as (n & E & H); [|lia]. exists (S n). split; [lia|exact H].
Qed.

Lemma number_elements {A} (l : list A) : forall from, map snd (number from l) = l.
Proof. induction l as [|x l IH]; intro from; cbn [number map snd]; now rewrite ?IH. Qed.
