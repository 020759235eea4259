(** The pullback lemma for states: what embeds in a solvable state is solvable. *)
From Qgt Require Export States.

Reserved Notation "h <<= g" (at level 70).

(** The edge maps that the rules need, built from a few moves. *)
Inductive embeds : state -> state -> Prop :=
| embeds_perm h g : Permutation h g -> h <<= g
| embeds_trans h g f : h <<= g -> g <<= f -> h <<= f
| embeds_app h g h' g' : h <<= g -> h' <<= g' -> h ++ h' <<= g ++ g'
| embeds_nil g : [] <<= g
| embeds_void m : [(0, m)] <<= []
| embeds_swap n m : [(n, m)] <<= [(m, n)]
| embeds_split n n' m : [(n, m); (n', m)] <<= [(n + n', m)]
where "h <<= g" := (embeds h g).

#[global] Instance embeds_preorder : PreOrder embeds.
Proof. split; [intro; now apply embeds_perm|exact embeds_trans]. Qed.

(** * Derived moves *)

Lemma embeds_cons p q h g : [p] <<= [q] -> h <<= g -> p :: h <<= q :: g.
Proof. exact (embeds_app [p] [q] h g). Qed.

Lemma embeds_keep p h g : h <<= g -> p :: h <<= p :: g.
Proof. now apply embeds_cons. Qed.

Lemma embeds_skip p h g : h <<= g -> h <<= p :: g.
Proof. exact (embeds_app [] [p] h g (embeds_nil _)). Qed.

Lemma embeds_prefix h g : h <<= h ++ g.
Proof. induction h; [apply embeds_nil|now apply embeds_keep]. Qed.

Lemma embeds_drop n m h g : n * m = 0 -> h <<= g -> (n, m) :: h <<= g.
Proof.
  intro E. apply (embeds_app [(n, m)] []).
  apply N.eq_mul_0 in E as [->| ->]; [|etransitivity; [apply embeds_swap|]]; apply embeds_void.
Qed.

Lemma embeds_massless h g : mass h = 0 -> h <<= g.
Proof.
  induction h as [|[n m] h IH]; [intro; apply embeds_nil|]. rewrite mass_cons.
  intros [E ?]%N.eq_add_0. apply embeds_drop; auto.
Qed.

Lemma embeds_fit n m n' m' : n <= n' -> m <= m' -> [(n, m)] <<= [(n', m')].
Proof.
  assert (widen : forall x x' y, x <= x' -> [(x, y)] <<= [(y, x')]).
  { intros x x' y L. replace x' with (x + (x' - x)) by lia.
    etransitivity; [|apply embeds_swap]. etransitivity; [|apply embeds_split]. apply embeds_keep, embeds_nil. }
  intros Ln Lm. transitivity [(m, n')]; now apply widen.
Qed.

Lemma embeds_map f s : (forall p, [f p] <<= [p]) -> map f s <<= s.
Proof. intro H. induction s; [reflexivity|now apply embeds_cons]. Qed.

Lemma embeds_member p s : In p s -> [p] <<= s.
Proof.
  induction s as [|q s IH]; intros []; [subst; apply embeds_keep, embeds_nil|now apply embeds_skip, IH].
Qed.

(** * Pullback *)

Lemma embeds_mass h g : h <<= g -> mass h <= mass g.
Proof.
  unfold mass. induction 1 as [h g P| | | | | |]; rewrite ?total_app;
    try rewrite (total_perm _ _ _ P); try lia; unfold part_mass; simpl; lia.
Qed.

(** Each child of the first cut embeds in that of the second. *)
Definition children_embed (c' c : cut) : Prop :=
  child0 c' <<= child0 c /\ child1 c' <<= child1 c /\ child2 c' <<= child2 c.

Lemma children_perm c' c : Permutation c' c -> children_embed c' c.
Proof.
  intro P. repeat split; apply embeds_perm; [apply Permutation_map|apply Permutation_flat_map|apply Permutation_map];
    exact P.
Qed.

Lemma children_app c' c d' d : children_embed c' c -> children_embed d' d -> children_embed (c' ++ d') (c ++ d).
Proof.
  intros (? & ? & ?) (? & ? & ?). unfold children_embed, child0, child1, child2.
  rewrite !map_app, !flat_map_app. repeat split; now apply embeds_app.
Qed.

Lemma children_transpose o : children_embed [transpose o] [o].
Proof.
  repeat split; try apply embeds_swap.
  etransitivity; [apply embeds_perm, perm_swap|]. apply embeds_cons; apply embeds_swap.
Qed.

Lemma children_split a a' c c' b d :
  children_embed [Pick a b c d; Pick a' b c' d] [Pick (a + a') b (c + c') d].
Proof.
  repeat split; try apply embeds_split.
  etransitivity; [apply embeds_perm, perm_skip, perm_swap|].
  apply (embeds_app [_; _] [_]); apply embeds_split.
Qed.

(** A cut of the larger state pulls back to the smaller one. *)
Lemma embeds_cut h g : h <<= g -> forall c, map whole c = g -> exists c', map whole c' = h /\ children_embed c' c.
Proof.
  induction 1 as [h g P|h g f _ IH _ IH'|h g h' g' _ IH _ IH'|g|m|n m|n n' m]; intros c E.
  - subst g. apply Permutation_map_inv in P as (c' & -> & P). exists c'. split; [easy|now apply children_perm].
  - destruct (IH' c E) as (c1 & E1 & ? & ? & ?), (IH c1 E1) as (c2 & E2 & ? & ? & ?).
    exists c2. repeat split; [easy|..]; etransitivity; eassumption.
  - apply map_eq_app in E as (d & d' & -> & E & E').
    destruct (IH d E) as (e & <- & ?), (IH' d' E') as (e' & <- & ?).
    exists (e ++ e'). split; [apply map_app|now apply children_app].
  - exists []. repeat split; apply embeds_nil.
  - exists [Pick 0 0 0 m]. repeat split; now apply embeds_massless.
  - destruct c as [|o [|]]; try discriminate. injection E as <- <-.
    exists [transpose o]. split; [easy|apply children_transpose].
  - destruct c as [|[a b c d] [|]]; try discriminate. injection E as E <-.
    assert (exists a1 a2 c1 c2, a = a1 + a2 /\ c = c1 + c2 /\ n = a1 + c1 /\ n' = a2 + c2)
      as (a1 & a2 & c1 & c2 & -> & -> & -> & ->).
    { exists (a - (a - n)), (a - n), (n - a), (c - (n - a)). lia. }
    exists [Pick a1 b c1 d; Pick a2 b c2 d]. split; [easy|apply children_split].
Qed.

Theorem wins_embeds k : forall h g, h <<= g -> wins k g -> wins k h.
Proof.
  induction k as [|k IH]; intros h g H W.
  - apply embeds_mass in H. simpl in *. lia.
  - destruct W as (c & E & W0 & W1 & W2), (embeds_cut h g H c E) as (c' & E' & H0 & H1 & H2).
    exists c'. eauto 7.
Qed.

Lemma winning_embeds k c' c : children_embed c' c -> winning k c -> winning k c'.
Proof. intros (? & ? & ?) (? & ? & ?). repeat split; eapply wins_embeds; eassumption. Qed.

Lemma wins_perm k h g : Permutation h g -> wins k g -> wins k h.
Proof. intro P. now apply wins_embeds, embeds_perm. Qed.

(** * A larger budget is no harder *)

Lemma wins_succ k s : wins k s -> wins (S k) s.
Proof.
  intro W. set (c := map (fun p : part => Pick 0 0 (fst p) (snd p)) s).
  assert (map whole c = s /\ child0 c = s) as [E E0].
  { unfold c, child0. rewrite !map_map. split; rewrite <- map_id; apply map_ext; now intros []. }
  pose proof (mass_cut c) as M. rewrite E, E0 in M.
  exists c. rewrite E0. repeat split; try easy; apply (wins_embeds k _ s); try easy; apply embeds_massless; lia.
Qed.

Lemma wins_le k k' s : (k <= k')%nat -> wins k s -> wins k' s.
Proof. induction 1; auto using wins_succ. Qed.

Lemma wins_small k s : mass s <= 1 -> wins k s.
Proof. apply (wins_le 0). lia. Qed.

(** * Parts as the format writes them *)

Definition upright (p : part) : part := if fst p <? snd p then (snd p, fst p) else p.
Definition has_edge (p : part) : bool := match p with (0, _) | (_, 0) => false | _ => true end.
Definition part_eqb (p q : part) : bool := if fst p =? fst q then snd p =? snd q else false.

(** Each part with its larger shore first, and none without an edge. *)
Definition tidy (s : state) : state := map upright (filter has_edge s).

Lemma part_eqb_spec p q : reflect (p = q) (part_eqb p q).
Proof.
  destruct p as [n m], q as [n' m']. unfold part_eqb; simpl.
  destruct (N.eqb_spec n n'), (N.eqb_spec m m'); constructor; congruence.
Qed.

Lemma upright_embeds p : [upright p] <<= [p] /\ [p] <<= [upright p].
Proof. destruct p as [n m]. unfold upright; simpl. destruct (n <? m); split; try reflexivity; apply embeds_swap. Qed.

Lemma tidy_embeds s : tidy s <<= s /\ s <<= tidy s.
Proof.
  unfold tidy. induction s as [|p s [IH IH']]; simpl; [split; reflexivity|].
  destruct (has_edge p) eqn:E; simpl; split.
  - apply embeds_cons; [apply upright_embeds|easy].
  - apply embeds_cons; [apply upright_embeds|easy].
  - now apply embeds_skip.
  - destruct p as [[|n] [|m]]; try discriminate; now apply embeds_drop.
Qed.
