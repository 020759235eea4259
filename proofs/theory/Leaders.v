(** The leader of a class of cuts: one that every cut of the class, and no other, computes to. *)
From Qgt Require Export Symmetry.

(** * The order of cuts *)

Fixpoint lex_less (l l' : list N) : bool :=
  match l, l' with
  | _, [] => false
  | [], _ => true
  | x :: rest, y :: rest' => match x ?= y with Lt => true | Eq => lex_less rest rest' | Gt => false end
  end.

Lemma lex_strict l : lex_less l l = false.
Proof. induction l; simpl; now rewrite ?N.compare_refl. Qed.

Lemma lex_chains l : forall l' l'', lex_less l l' = true -> lex_less l' l'' = true -> lex_less l l'' = true.
Proof.
  induction l as [|x l IH]; intros [|y l'] [|z l'']; try easy. simpl.
  destruct (N.compare_spec x y), (N.compare_spec y z), (N.compare_spec x z); try easy; try lia. apply IH.
Qed.

Lemma lex_total l : forall l', lex_less l l' = false -> lex_less l' l = false -> l = l'.
Proof.
  induction l as [|x l IH]; intros [|y l']; try easy. simpl. rewrite (N.compare_antisym x y).
  destruct (N.compare_spec x y) as [->| |]; try easy. intros. f_equal. now apply IH.
Qed.

(** On the cuts of one state, this compares option by option, and options as pairs (a, b). *)
Definition digits : cut -> list N := flat_map (fun o => [left_in o; right_in o; left_out o; right_out o]).
Definition cut_less (c c' : cut) : bool := lex_less (digits c) (digits c').
Definition cut_eqb (c c' : cut) : bool := negb (cut_less c c' || cut_less c' c).

Lemma cut_total c c' : cut_less c c' = false -> cut_less c' c = false -> c = c'.
Proof.
  intros L G. generalize (lex_total _ _ L G). clear. revert c'.
  induction c as [|[] c IH]; intros [|[] c']; try easy. now intros [= -> -> -> -> ->%IH].
Qed.

Lemma cut_less_asym c c' : cut_less c c' = true -> cut_less c' c = false.
Proof. intro L. apply not_true_iff_false. intros G%(lex_chains _ _ _ L). now rewrite lex_strict in G. Qed.

Lemma cut_eqb_eq c c' : cut_eqb c c' = true -> c = c'.
Proof. intros [L G]%negb_true_iff%orb_false_elim. now apply cut_total. Qed.

Definition lesser_cut (c c' : cut) : cut := if cut_less c c' then c else c'.

Lemma lesser_cut_comm c c' : lesser_cut c c' = lesser_cut c' c.
Proof.
  unfold lesser_cut. destruct (cut_less c c') eqn:L; [now rewrite (cut_less_asym _ _ L)|].
  destruct (cut_less c' c) eqn:G; [easy|now apply cut_total].
Qed.

Definition sort_options : list pick -> list pick := sort_by (fun o o' => negb (cut_less [o'] [o])).

Lemma sort_options_canonical l l' : Permutation l l' -> sort_options l = sort_options l'.
Proof.
  apply sort_by_canonical.
  - intros x y L%negb_false_iff%cut_less_asym. now rewrite L.
  - intros x y L%negb_true_iff G%negb_true_iff. now injection (cut_total _ _ G L).
  - intros x y z L%negb_true_iff L'%negb_true_iff. apply negb_true_iff.
    destruct (cut_less [x] [y]) eqn:Less; [|now rewrite (cut_total _ _ Less L)].
    apply not_true_iff_false. intro G. unfold cut_less in *. now rewrite (lex_chains _ _ _ G Less) in L'.
Qed.

(** * Dealing options to the parts that they are of *)

(** The first option of [p], and the others. *)
Fixpoint draw (p : part) (options : list pick) : option (pick * list pick) :=
  match options with
  | [] => None
  | o :: rest => if part_eqb (whole o) p then Some (o, rest) else do (x, others) <- draw p rest; Some (x, o :: others)
  end.

Fixpoint deal (s : state) (options : list pick) : cut :=
  match s with
  | [] => []
  | p :: later => match draw p options with Some (o, others) => o :: deal later others | None => [] end
  end.

Lemma draw_spec p options : In p (map whole options) ->
  exists o others, draw p options = Some (o, others) /\ whole o = p /\ Permutation options (o :: others).
Proof.
  induction options as [|o rest IH]; [easy|]. cbn [draw map].
  destruct (part_eqb_spec (whole o) p); [now exists o, rest|]. intros [|(x & others & -> & E & P)%IH]; [easy|].
  exists x, (o :: others). repeat split; [easy|]. rewrite P. apply perm_swap.
Qed.

Lemma deal_spec s : forall options, Permutation s (map whole options) ->
  Permutation options (deal s options) /\ map whole (deal s options) = s.
Proof.
  induction s as [|p s IH]; intros options P; [now apply Permutation_nil, map_eq_nil in P as ->|]. cbn [deal].
  destruct (draw_spec p options (Permutation_in _ P (in_eq _ _))) as (o & others & -> & <- & Drawn).
  rewrite Drawn in P. destruct (IH others (Permutation_cons_inv P)) as [P' E].
  split; [rewrite Drawn; now constructor|cbn [map]; now f_equal].
Qed.

(** * Leaders *)

(** Writes a ≥ b on squares, and gives equal parts their options in rising order. *)
Definition tidy_cut (s : state) (options : list pick) : cut := deal s (sort_options (map orient options)).

Definition leader (s : state) (options : list pick) : cut :=
  lesser_cut (tidy_cut s options) (tidy_cut s (map complement options)).

Lemma class_tidy_cut c : same_class c (tidy_cut (map whole c) c).
Proof.
  pose proof (class_whole _ _ (class_orient c)) as E. transitivity (map orient c); [apply class_orient|].
  assert (Sorted : Permutation (map orient c) (sort_options (map orient c))) by (symmetry; apply sort_by_perm).
  destruct (deal_spec (map whole c) (sort_options (map orient c))) as [P E']; [rewrite E; now apply Permutation_map|].
  apply exchange_equals; [exact (perm_trans Sorted P)|unfold tidy_cut; congruence].
Qed.

Theorem class_leader c : same_class c (leader (map whole c) c).
Proof.
  unfold leader, lesser_cut. destruct (cut_less _ _); [apply class_tidy_cut|].
  rewrite (class_whole _ _ (complement_all c)). exact (in_two_moves _ _ _ (complement_all c) (class_tidy_cut _)).
Qed.

Lemma leader_perm s l l' : Permutation l l' -> leader s l = leader s l'.
Proof.
  intro P. unfold leader, tidy_cut. f_equal; f_equal; apply sort_options_canonical; now repeat apply Permutation_map.
Qed.

Lemma orient_transpose o : fst (whole o) = snd (whole o) -> orient (transpose o) = orient o.
Proof.
  destruct o as [a b c d]. unfold orient, oriented, is_square, transpose; simpl. intro E. rewrite E, N.eqb_refl.
  destruct (N.ltb_spec a b), (N.ltb_spec b a); simpl; try easy; f_equal; lia.
Qed.

Theorem leader_of_class s c c' : same_class c c' -> leader s c = leader s c'.
Proof.
  induction 1 as [c o c' Square| |c|]; [|now apply leader_perm| |congruence]; unfold leader.
  - unfold tidy_cut. rewrite !map_app. cbn [map]. change (complement (transpose o)) with (transpose (complement o)).
    now rewrite !orient_transpose by now rewrite ?whole_complement.
  - rewrite complement_twice. apply lesser_cut_comm.
Qed.
