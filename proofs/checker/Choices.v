(** Limits, and the options of a part that they do not bar. *)
From Qgt Require Export Region.

(** The largest shore that is priced or cut. *)
Definition max_shore : N := 4096.

(** * Limits *)

(** The largest x for which no barred part fits in the pair x:m. *)
Definition find_reach (barred : state) (m : N) : N :=
  fold_right (fun p most => if snd p <=? m then N.min (fst p - 1) most else most) max_shore barred.

(** [barred] has each part in both orders. *)
Record limits := MakeLimits { barred : state; reaches : Map.t N }.

Definition make_limits (parts : state) : limits :=
  let barred := parts ++ map (fun p : part => (snd p, fst p)) parts in
  MakeLimits barred (remember (find_reach barred) (between 0 255)).

Definition no_limits : limits := MakeLimits [] (Map.empty N).

Definition reach (L : limits) (m : N) : N :=
  match recall (reaches L) m with Some x => x | None => find_reach (barred L) m end.

Definition sound_limits (k : nat) (L : limits) : Prop :=
  forall x m, x <= max_shore -> wins k [(x, m)] -> x <= reach L m.

Lemma no_limits_sound k : sound_limits k no_limits.
Proof. intros x m L _. unfold reach, recall. cbn [reaches no_limits]. now rewrite Map.gempty. Qed.

Lemma find_reach_sound k barred x m :
  Forall (fun p => ~ wins k [p]) barred -> x <= max_shore -> wins k [(x, m)] -> x <= find_reach barred m.
Proof.
  intros Barred L W. induction Barred as [|[n' m'] barred No _ IH]; [exact L|]. simpl.
  destruct (N.leb_spec m' m); [|exact IH]. apply N.min_glb; [|exact IH].
  destruct (N.le_gt_cases n' x); [|lia]. destruct No. revert W. now apply wins_embeds, embeds_fit.
Qed.

Lemma make_limits_sound k parts : Forall (fun p => ~ wins k [p]) parts -> sound_limits k (make_limits parts).
Proof.
  intros Barred x m. replace (reach _ m) with (find_reach (barred (make_limits parts)) m).
  - apply find_reach_sound, Forall_app. split; [easy|]. apply Forall_map. revert Barred. apply Forall_impl.
    intros [n' m'] No W. apply No. revert W. apply wins_embeds, embeds_swap.
  - unfold reach. destruct (recall _ _) eqn:E; [|easy]. symmetry. exact (recall_remember _ _ _ _ E).
Qed.

(** An option that takes [b] and leaves [d] on the right may take, and leave, at most this many on the left. *)
Definition room (L : limits) (b d : N) : N := N.min max_shore (N.min (reach L b) (reach L d)).

Lemma viable_room k L a b c d : sound_limits k L -> viable k (Pick a b c d) -> a + c <= max_shore ->
  a <= room L b d /\ c <= room L b d.
Proof.
  intros Sound (W0 & W1 & W1' & W2) Small.
  apply Sound in W0, W1, W1', W2; cbn [left_in left_out right_in right_out] in *; unfold room; lia.
Qed.

(** * Choices *)

(** An option, with the cells of its pieces. *)
Record choice := Choice { picked : pick; cell0 : int; cell1 : int; cell1' : int; cell2 : int }.

Definition choice_of (R : region) (o : pick) : choice :=
  Choice o (cell R (piece0 o)) (cell R (piece1 o)) (cell R (piece1' o)) (cell R (piece2 o)).

(** What the options that take [b] and leave [d] on the right have in common. *)
Record right_cut := RightCut { right_sides : N * N; left_room : int; with_taken : vector; with_left : vector }.

Definition cut_right (R : region) (L : limits) (b d : N) : right_cut :=
  RightCut (b, d) (word (room L b d)) (cells (line_of R b)) (cells (line_of R d)).

(** Puts before [later] the options that take [a] and leave [c] on the left, and are not barred. *)
Definition add_row (rights : list right_cut) (a c : N) (later : list choice) : list choice :=
  let '(wa, wc, larger) := (word a, word c, word (N.max a c)) in
  (fix along rights :=
     match rights with
     | [] => later
     | RightCut (b, d) most with_b with_d :: rest =>
         if (most <? larger)%uint63 then along rest
         else Choice (Pick a b c d) (get with_d wc) (get with_d wa) (get with_b wc) (get with_b wa) :: along rest
     end) rights.

(** The options that are not barred, in rising order. What depends on one shore alone is computed once. *)
Definition choices (R : region) (L : limits) (p : part) : list choice :=
  let rights := map (fun b => cut_right R L b (snd p - b)) (between 0 (snd p)) in
  fold_right (fun a => add_row rights a (fst p - a)) [] (between 0 (fst p)).

Lemma add_row_keeps rights a c later x : In x later -> In x (add_row rights a c later).
Proof.
  intro H. induction rights as [|[[b d] ? ? ?] rest IH]; [exact H|].
  cbn [add_row]. destruct (_ <? _)%uint63; [|right]; exact IH.
Qed.

Lemma add_row_adds R L rights a b c d later :
  In (cut_right R L b d) rights -> N.max a c <= room L b d -> In (choice_of R (Pick a b c d)) (add_row rights a c later).
Proof.
  intros H Fits. induction rights as [|right_cut rest IH]; [easy|]. destruct H as [->|H%IH]; cbn [add_row cut_right].
  - destruct (less_spec (word (room L b d)) (word (N.max a c))) as [Over|]; [|now left].
    rewrite (val_word_le (N.max a c)), val_word in Over; [lia|]. unfold room, max_shore, modulus. lia.
  - destruct right_cut as [[? ?] ? ? ?]. destruct (_ <? _)%uint63; [|right]; exact H.
Qed.

Theorem choices_complete R k L o :
  sound_limits k L -> viable k o -> fst (whole o) <= max_shore -> In (choice_of R o) (choices R L (whole o)).
Proof.
  destruct o as [a b c d]. intros Sound Viable Small. destruct (viable_room k L a b c d Sound Viable Small).
  unfold choices, whole; cbn [fst snd left_in left_out right_in right_out].
  assert (Row : In a (between 0 (a + c))) by (apply in_between; lia).
  induction (between 0 (a + c)) as [|a' rows IH]; [easy|]. cbn [fold_right].
  destruct Row as [->|Row%IH]; [|now apply add_row_keeps]. replace (a + c - a) with c by lia.
  apply (add_row_adds R L); [|lia]. apply in_map_iff. exists b. split; [f_equal|apply in_between]; lia.
Qed.
