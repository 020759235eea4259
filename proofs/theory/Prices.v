(** Price functions, and the inequalities that they give on the cuts of the next level. *)
From Qgt Require Export StarBound.

(** C and D of the format. *)
Definition full_price : N := 268435456.
Definition full_weight : N := 65536.

(** A price function of level [k]. *)
Definition price (k : nat) (f : part -> N) : Prop := forall s, wins k s -> total f s <= full_price.

(** A mix of weight [w]: it adds up to at most w·C/D. *)
Definition share (k : nat) (w : N) (f : part -> N) : Prop :=
  forall s, wins k s -> full_weight * total f s <= w * full_price.

(** Values of options that add up to at most C on every winning cut. *)
Definition inequality (k : nat) (q : pick -> N) : Prop := forall c, winning k c -> total q c <= full_price.

(** * Rounding down is always allowed *)

Lemma price_le k f g : price k f -> (forall p, g p <= f p) -> price k g.
Proof. intros H L s W. etransitivity; [apply total_le|apply H]; auto. Qed.

Lemma inequality_le k q q' : inequality k q -> (forall o, q' o <= q o) -> inequality k q'.
Proof. intros H L c W. etransitivity; [apply total_le|apply H]; auto. Qed.

Lemma price_embeds k f g : price k f -> (forall p, [g p] <<= [p]) -> price k (fun p => f (g p)).
Proof. intros H E s W. rewrite <- total_map. apply H. revert W. now apply wins_embeds, embeds_map. Qed.

Lemma price_zero k : price k (fun _ => 0).
Proof. intros s _. now rewrite total_zero. Qed.

(** * Mixes *)

Lemma share_zero k : share k 0 (fun _ => 0).
Proof. intros s _. now rewrite total_zero. Qed.

Lemma share_of_price k w f g : price k f -> (forall p, full_weight * g p <= w * f p) -> share k w g.
Proof.
  intros H L s W. rewrite <- total_scale. etransitivity; [apply total_le; intros p _; apply L|].
  rewrite total_scale. now apply N.mul_le_mono_l, H.
Qed.

Lemma share_full k f : price k f -> share k full_weight f.
Proof. intro H. now apply (share_of_price k _ f). Qed.

(** The value of the inequality f0/f1/f2 on an option. *)
Definition value (f0 f1 f2 : part -> N) (o : pick) : N :=
  f0 (piece0 o) + f1 (piece1 o) + f1 (piece1' o) + f2 (piece2 o).

Theorem shares_inequality k w0 w1 w2 f0 f1 f2 :
  share k w0 f0 -> share k w1 f1 -> share k w2 f2 -> w0 + w1 + w2 <= full_weight ->
  inequality k (value f0 f1 f2).
Proof.
  intros H0 H1 H2 L c (W0%H0 & W1%H1 & W2%H2). unfold value. rewrite <- total_children.
  unfold full_weight, full_price in *. lia.
Qed.

(** * The rule [split] *)

(** Each piece is solvable on its own, so no limit can bar the option. *)
Definition viable (k : nat) (o : pick) : Prop :=
  wins k [piece0 o] /\ wins k [piece1 o] /\ wins k [piece1' o] /\ wins k [piece2 o].

Lemma winning_viable k c o : winning k c -> In o c -> viable k o.
Proof.
  intros (W0 & W1 & W2) H.
  repeat split; [revert W0|revert W1|revert W1|revert W2]; apply wins_embeds, embeds_member;
    try (now apply in_map); apply in_flat_map; exists o; simpl; auto.
Qed.

Theorem split_price k q f : inequality k q -> (forall o, viable k o -> f (whole o) <= q o) -> price (S k) f.
Proof.
  intros H L s (c & <- & W). rewrite total_map. etransitivity; [|exact (H c W)].
  apply total_le. intros o Ho. now apply L, (winning_viable k c).
Qed.

(** * The rule [stars] *)

(** [bound] is the excess of N(k), which callers compute once. *)
Definition star_price (t bound : N) (p : part) : N := full_price * excess t (upright p) / bound.

Theorem star_price_sound k t : price k (star_price t (forest_excess k t)).
Proof.
  apply (price_embeds k (fun p => full_price * excess t p / forest_excess k t)); [|apply upright_embeds].
  intros s W%(star_bound k t). destruct (N.eq_0_gt_0_cases (forest_excess k t)) as [->|Positive].
  - etransitivity; [apply (total_le _ (fun _ => 0))|now rewrite total_zero].
    intros p _. now destruct (full_price * excess t p).
  - apply (N.mul_le_mono_pos_l _ _ _ Positive). rewrite <- total_scale.
    etransitivity; [apply total_le; intros p _; apply quotient_le|].
    rewrite total_scale, N.mul_comm. now apply N.mul_le_mono_r.
Qed.
