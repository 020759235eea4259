(** The rules for [no]. *)
From Qgt Require Export Facts PriceRules.

Definition over_mass (k : nat) (h : subject) : bool :=
  match h with State s => too_heavy k s | Clique n => 2 * capacity k + n <? n * n end.

Lemma over_mass_sound k h : over_mass k h = true -> ~ can k h.
Proof. destruct h as [n|s]; [|apply too_heavy_sound]. intros L%N.ltb_lt W%wins_clique_mass. lia. Qed.

(** If some first entries exceed the first widths of N(k), so does the excess over the last of those widths. *)
Definition over_stars (k : nat) (s : state) : bool :=
  existsb (fun t => forest_excess k t <? total (excess t) s) (0 :: widths k).

Lemma over_stars_sound k s : over_stars k s = true -> ~ wins k s.
Proof. intros (t & _ & L%N.ltb_lt)%existsb_exists W%(star_bound k t). lia. Qed.

(** For budget k+1: each first test of a ≥ n/2 vertices leaves an unsolvable child, or is excused. *)
Definition check_sizes (known : list fact) (excused : N -> bool) (k : nat) (n : N) : bool :=
  let lost h := if over_mass k h then true else implied known (Fact false k h) in
  forallb (fun a => if lost (Clique a) then true else if lost (State [(a, n - a)]) then true else excused a)
    (between (n - N.div2 n) n).

Lemma check_sizes_sound known excused k a c : Forall true_fact known -> check_sizes known excused k (a + c) = true ->
  winning_size k a c -> excused (N.max a c) = true.
Proof.
  intros Known Check. unfold check_sizes in Check. rewrite forallb_forall in Check.
  assert (Alive : forall h, can k h -> (if over_mass k h then true else implied known (Fact false k h)) = false).
  { intros h W. destruct (over_mass k h) eqn:Over; [now apply over_mass_sound in Over|].
    destruct (implied _ _) eqn:E; [|easy]. now apply (implied_sound _ _ Known), true_no in E. }
  intros (_ & W & Wa)%winning_larger. lapply (Check (N.max a c)).
  - replace (a + c - N.max a c) with (N.min a c) by lia. now rewrite (Alive (Clique _) Wa), (Alive (State _) W).
  - apply in_between. pose proof (N.div2_odd (a + c)). destruct (N.odd _); cbn [N.b2n] in *; lia.
Qed.

Definition no_hints (hints : list hint) : list step_id :=
  flat_map (fun h => match h with HintNo i => [i] | _ => [] end) hints.

Section Context.
  Variables (regions : nat -> region) (limits_at : nat -> limits) (F : facts) (P : Map.t priced).

  (** For budget k+1: each cut in normal form is covered by the hints, or is excused. *)
  Definition check_cuts (excused : list pick -> bool) (k : nat) (s : state) (hints : list hint) : bool :=
    match traverse (read_hint P k) hints, traverse (refuted_state F k) (no_hints hints) with
    | Some qs, Some refuted => covered (regions k) (limits_at k) (concat qs) (make_index refuted) excused s
    | _, _ => false
    end.

  Definition check_no (k : nat) (h : subject) (rule : no_rule) : bool :=
    match rule, h, k with
    | Mass, _, _ => over_mass k h
    | Stars, State s, _ => over_stars k s
    | Price i, State s, _ => match function P k i with Some f => full_price <? total (exact f) s | None => false end
    | Contains i, _, _ => step_implies F i (Fact false k h)
    | Cuts hints, State s, S k' => check_cuts (fun _ => false) k' s hints
    | Induction cited, Clique n, S k' =>
        match cite_all F cited with Some known => check_sizes known (fun _ => false) k' n | None => false end
    | _, _, _ => false
    end.

  Hypotheses (Limits : forall k, sound_limits k (limits_at k)) (Facts : true_facts F)
             (Prices : sound_prices regions P).

  Lemma check_cuts_sound excused k c hints :
    (forall c', same_class c c' -> forall options, Permutation c' options -> excused options = false) ->
    check_cuts excused k (map whole c) hints = true -> ~ winning k c.
  Proof using Limits Facts Prices.
    intro Unexcused. unfold check_cuts. destruct (traverse (read_hint P k) _) as [qs|] eqn:Eq; [|easy].
    destruct (traverse (refuted_state F k) _) as [refuted|] eqn:Er; [|easy]. apply covered_sound.
    - apply Limits.
    - apply Forall_concat. revert Eq. apply traverse_all. intros h q. now apply read_hint_sound.
    - apply make_index_sound. revert Er. apply traverse_all. intros i g. now apply refuted_state_sound.
    - exact Unexcused.
  Qed.

  Theorem check_no_sound k h rule : check_no k h rule = true -> ~ can k h.
  Proof using Limits Facts Prices.
    destruct rule; cbn [check_no].
    - apply over_mass_sound.
    - destruct h; [easy|apply over_stars_sound].
    - destruct h as [|s]; [easy|]. destruct (function P k i) as [f|] eqn:E; [|easy].
      intros L%N.ltb_lt W%(exact_sound _ _ _ (function_sound _ _ _ _ _ Prices E)). lia.
    - intro H. exact (proj1 (true_no _ _) (step_implies_sound _ _ _ Facts H)).
    - destruct h, k; try easy. intros Check (c & <- & W). revert Check W. now apply check_cuts_sound.
    - destruct h, k; try easy. destruct (cite_all F cited) eqn:E; [|easy].
      intros Check (a & c & -> & W). discriminate (check_sizes_sound _ _ _ _ _ (cite_all_true _ _ _ Facts E) Check W).
  Qed.
End Context.
