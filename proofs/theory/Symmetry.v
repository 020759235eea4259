(** The cuts of a class all win or all lose, and one of them is in a normal form, so a search may skip the others. *)
From Qgt Require Export Embedding.

(** Options are compared as pairs (a, b). *)
Definition before (o o' : pick) : bool :=
  match left_in o ?= left_in o' with Lt => true | Eq => right_in o <? right_in o' | Gt => false end.

Lemma before_spec o o' :
  BoolSpec (left_in o < left_in o' \/ left_in o = left_in o' /\ right_in o < right_in o')
           (left_in o' < left_in o \/ left_in o = left_in o' /\ right_in o' <= right_in o) (before o o').
Proof.
  unfold before. destruct (N.compare_spec (left_in o) (left_in o')), (N.ltb_spec (right_in o) (right_in o'));
    constructor; lia.
Qed.

Lemma not_before_trans o o' o'' : before o' o = false -> before o'' o' = false -> before o'' o = false.
Proof. destruct (before_spec o' o), (before_spec o'' o'), (before_spec o'' o); try easy; lia. Qed.

Lemma before_asym o o' : before o o' = true -> before o' o = false.
Proof. destruct (before_spec o o'), (before_spec o' o); try easy; lia. Qed.

(** * Classes *)

Lemma whole_complement o : whole (complement o) = whole o.
Proof. unfold whole; simpl. f_equal; lia. Qed.

Lemma whole_transpose o : fst (whole o) = snd (whole o) -> whole (transpose o) = whole o.
Proof. unfold whole; simpl. congruence. Qed.

Lemma complement_twice c : map complement (map complement c) = c.
Proof. induction c as [|[] c IH]; simpl; [|rewrite IH]; easy. Qed.

#[global] Instance class_equivalence : Equivalence same_class.
Proof.
  split; [intro; now apply exchange_equals| |exact in_two_moves].
  induction 1 as [c [] c' Square|c c' P E|c|]; [|now apply exchange_equals| |eauto using in_two_moves].
  - exact (swap_square c (transpose (Pick _ _ _ _)) c' (eq_sym Square)).
  - rewrite <- (complement_twice c) at 2. apply complement_all.
Qed.

Lemma class_whole c c' : same_class c c' -> map whole c = map whole c'.
Proof.
  induction 1 as [c o c' Square| |c|]; [|easy| |congruence].
  - rewrite !map_app. cbn [map]. now rewrite whole_transpose.
  - now rewrite map_map, (map_ext _ _ whole_complement).
Qed.

Lemma class_winning k c c' : same_class c c' -> winning k c -> winning k c'.
Proof.
  induction 1 as [c o c' _|c c' P _|c|]; [| | |auto].
  - apply winning_embeds, children_app; [now apply children_perm|].
    apply (children_app [_] [_]); [apply children_transpose|now apply children_perm].
  - now apply winning_embeds, children_perm.
  - intros (W0 & W1 & W2). unfold winning, child0, child2. rewrite !map_map. repeat split; [exact W2| |exact W0].
    revert W1. apply wins_perm. clear. induction c as [|o c IH]; simpl; [easy|]. rewrite IH. apply perm_swap.
Qed.

(** * On a square part, a ≥ b *)

Definition is_square (p : part) : bool := fst p =? snd p.
Definition oriented (o : pick) : bool := if left_in o <? right_in o then negb (is_square (whole o)) else true.
Definition orient (o : pick) : pick := if oriented o then o else transpose o.

Lemma orient_oriented o : oriented (orient o) = true.
Proof.
  unfold orient. destruct (oriented o) eqn:E; [easy|]. unfold oriented in *. simpl.
  destruct (N.ltb_spec (left_in o) (right_in o)), (N.ltb_spec (right_in o) (left_in o)); [lia|easy..].
Qed.

Lemma class_orient c : same_class c (map orient c).
Proof.
  enough (H : forall done, same_class (done ++ c) (done ++ map orient c)) by exact (H []).
  induction c as [|o c IH]; intro done; [reflexivity|]. transitivity (done ++ orient o :: c).
  - unfold orient, oriented. destruct (_ <? _); [|reflexivity].
    destruct (is_square _) eqn:Square; [now apply swap_square, N.eqb_eq|reflexivity].
  - specialize (IH (done ++ [orient o])). now rewrite <- !app_assoc in IH.
Qed.

(** * Equal parts take their options in rising order *)

Definition may_follow (o later : pick) : Prop := whole o = whole later -> before later o = false.

(** The two cuts differ only in which of some equal parts takes which option. *)
Definition shuffled (c c' : cut) : Prop := Permutation c c' /\ map whole c = map whole c'.

(** Bring to the front the least option of the first part's equals. *)
Lemma least_first c : forall o, exists o' c',
  shuffled (o :: c) (o' :: c') /\ before o o' = false /\ Forall (may_follow o') c'.
Proof.
  induction c as [|x c IH]; intro o.
  - exists o, []. repeat split; try easy. destruct (before_spec o o); [lia|easy].
  - assert (whole o = whole x /\ before x o = true \/ may_follow o x) as [[Same Less]|Fine].
    { unfold may_follow. destruct (part_eqb_spec (whole o) (whole x)), (before x o); tauto. }
    + destruct (IH x) as (o' & c' & [P E] & L & F). cbn [map] in E.
      assert (before o o' = false) by eauto using not_before_trans, before_asym.
      exists o', (o :: c'). repeat split; [|cbn [map]; congruence|easy|now constructor].
      rewrite P. apply perm_swap.
    + destruct (IH o) as (o' & c' & [P E] & L & F). cbn [map] in E.
      exists o', (x :: c'). repeat split; [|cbn [map]; congruence|easy|constructor; [|easy]].
      * rewrite perm_swap, P. apply perm_swap.
      * intro Same. apply (not_before_trans _ o); [easy|]. apply Fine. congruence.
Qed.

Lemma sort_cut n : forall o c, length c = n -> exists o' c',
  shuffled (o :: c) (o' :: c') /\ before o o' = false /\ ForallOrdPairs may_follow (o' :: c').
Proof.
  induction n as [|n IH]; intros o c Length; destruct (least_first c o) as (o' & c' & [P E] & L & F);
    pose proof (Permutation_length P) as Length'; destruct c' as [|x c']; simpl in Length'; try lia.
  - exists o', []. repeat split; try easy. repeat constructor.
  - destruct (IH x c') as (x' & c'' & [P' E'] & _ & Sorted); [lia|].
    exists o', (x' :: c''). repeat split; [now rewrite P, P'|cbn [map] in *; congruence|easy|].
    constructor; [now rewrite <- P'|easy].
Qed.

(** * The first option is at most its complement *)

Definition may_lead (o : pick) : bool := negb (before (orient (complement o)) o).

Definition normal (o : pick) (c : cut) : Prop :=
  Forall (fun o => oriented o = true) (o :: c) /\ ForallOrdPairs may_follow (o :: c).

Lemma normalize o c : exists o' c', same_class (o :: c) (o' :: c') /\ normal o' c' /\ before (orient o) o' = false.
Proof.
  destruct (sort_cut _ (orient o) (map orient c) eq_refl) as (o' & c' & [P E] & L & Sorted).
  exists o', c'. repeat split; [| |easy..].
  - rewrite (class_orient (o :: c)). now apply exchange_equals.
  - rewrite <- P. apply (Forall_map orient _ (o :: c)), Forall_forall. auto using orient_oriented.
Qed.

(** The position of an option among those of its part. *)
Definition rank (o : pick) : N := left_in o * (snd (whole o) + 1) + right_in o.

Lemma rank_before o o' : whole o = whole o' -> before o o' = true -> rank o < rank o'.
Proof.
  intro E. unfold rank. rewrite <- E. destruct (before_spec o o') as [[L|[-> L]]|]; try easy; intros _; [|lia].
  assert (right_in o <= snd (whole o)) by (simpl; lia). generalize dependent (snd (whole o)). intros. nia.
Qed.

(** While the first option exceeds its complement, complement the cut and sort it again. The rank falls. *)
Theorem normal_cut o0 c0 : exists o c, same_class (o0 :: c0) (o :: c) /\ normal o c /\ may_lead o = true.
Proof.
  destruct (normalize o0 c0) as (o & c & Same & Normal & _).
  remember (rank o) as r eqn:Er. revert o c Er Same Normal.
  induction r as [r IH] using (well_founded_induction N.lt_wf_0). intros o c -> Same Normal.
  destruct (may_lead o) eqn:Leads; [now exists o, c|]. apply negb_false_iff in Leads.
  destruct (normalize (complement o) (map complement c)) as (o' & c' & Same' & Normal' & L).
  apply (in_two_moves _ _ _ (complement_all (o :: c))) in Same'.
  apply (IH (rank o')) with (o := o') (c := c'); [|easy|now rewrite Same|easy].
  apply rank_before; [apply class_whole in Same'; cbn [map] in Same'; congruence|].
  destruct (before o' o) eqn:B; [easy|]. now rewrite (not_before_trans _ _ _ B L) in Leads.
Qed.
