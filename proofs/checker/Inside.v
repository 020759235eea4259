(** The relations "inside", "solves" and "refutes" of the format. *)
From Coq Require Import Arith.
From Qgt Require Export Graphs Strategies Statement.

(** * Subjects in the game on numbers *)

Definition can (k : nat) (h : subject) : Prop :=
  match h with Clique n => wins_clique k n | State s => wins k s end.

Lemma can_solvable k h : solvable k (graph_of h) <-> can k h.
Proof. destruct h; [apply solvable_clique|apply solvable_state]. Qed.

Lemma can_le k k' h : (k <= k')%nat -> can k h -> can k' h.
Proof. destruct h; [apply wins_clique_le|apply wins_le]. Qed.

Lemma true_yes k h : true_fact (Fact true k h) <-> can k h.
Proof. apply can_solvable. Qed.

Lemma true_no k h : true_fact (Fact false k h) <-> ~ can k h.
Proof. apply not_iff_compat, can_solvable. Qed.

(** * Matching parts

    The widest part goes first, into the thinnest that it fits in. That finds a matching if there is one. *)

Definition wider (p q : part) : bool :=
  match fst p ?= fst q with Gt => true | Eq => snd q <=? snd p | Lt => false end.
Definition thinner (p q : part) : bool := snd p <=? snd q.
Definition fits (p q : part) : bool := if fst p <=? fst q then snd p <=? snd q else false.

(** What is left of [g] without the first part that [p] fits in. *)
Fixpoint take (p : part) (g : state) : option state :=
  match g with
  | [] => None
  | q :: rest => if fits p q then Some rest else do rest' <- take p rest; Some (q :: rest')
  end.

Fixpoint matches (h g : state) : bool :=
  match h with
  | [] => true
  | p :: rest => match take p g with Some g' => matches rest g' | None => false end
  end.

Definition inside_state (h g : state) : bool := matches (sort_by wider (tidy h)) (sort_by thinner (tidy g)).

Lemma take_embeds p g : forall g', take p g = Some g' -> p :: g' <<= g.
Proof.
  induction g as [|q g IH]; simpl; intro g'; [easy|]. destruct (fits p q) eqn:Fits.
  - intros [= <-]. apply embeds_cons; [|reflexivity]. destruct p as [n m], q as [n' m']. unfold fits in Fits.
    simpl in Fits. destruct (N.leb_spec n n'), (N.leb_spec m m'); try easy. now apply embeds_fit.
  - destruct (take p g); intros [= <-]. etransitivity; [apply embeds_perm, perm_swap|now apply embeds_keep, IH].
Qed.

Lemma matches_embeds h : forall g, matches h g = true -> h <<= g.
Proof.
  induction h as [|p h IH]; simpl; intro g; [intro; apply embeds_nil|].
  destruct (take p g) as [g'|] eqn:E; [|easy]. intros H%IH.
  etransitivity; [apply embeds_keep, H|now apply take_embeds].
Qed.

Lemma inside_state_embeds h g : inside_state h g = true -> h <<= g.
Proof.
  intros H%matches_embeds. transitivity (tidy h); [apply tidy_embeds|]. transitivity (tidy g); [|apply tidy_embeds].
  etransitivity; [apply embeds_perm, Permutation_sym, sort_by_perm|].
  etransitivity; [exact H|apply embeds_perm, sort_by_perm].
Qed.

(** * The three relations *)

Definition inside (h g : subject) : bool :=
  match h, g with
  | State h, State g => inside_state h g
  | State h, Clique n => order (tidy h) <=? n
  | Clique n', Clique n => n' <=? N.max 1 n
  | Clique n', State _ => n' <=? 1
  end.

Lemma inside_can k h g : inside h g = true -> can k g -> can k h.
Proof.
  destruct h as [n'|h], g as [n|g]; simpl; rewrite ?N.leb_le; intros H W.
  - destruct (N.le_gt_cases n' n); [now apply (wins_smaller_clique k n)|apply wins_small_clique; lia].
  - apply wins_small_clique. lia.
  - apply (wins_embeds k _ (tidy h)); [apply tidy_embeds|now apply (wins_in_clique k n)].
  - revert W. now apply wins_embeds, inside_state_embeds.
Qed.

Definition inside_but_units (k : nat) (h g : subject) : bool :=
  match h with
  | State s => (mass s <=? capacity k) && inside (State (without_units s)) g
  | Clique _ => false
  end.

Definition solves (f : fact) (k : nat) (h : subject) : bool :=
  verdict f && (budget f <=? k)%nat && (inside h (about f) || inside_but_units k h (about f)).

Definition refutes (f : fact) (k : nat) (h : subject) : bool :=
  negb (verdict f) && (k <=? budget f)%nat && inside (about f) h.

Lemma solves_sound f k h : true_fact f -> solves f k h = true -> can k h.
Proof.
  destruct f as [[|] k' g]; [|easy]. unfold solves; cbn [verdict budget about andb].
  intros W%true_yes [L%Nat.leb_le H]%andb_prop. apply (can_le _ _ _ L) in W.
  apply orb_prop in H as [H|H]; [exact (inside_can _ _ _ H W)|].
  destruct h as [|s]; [easy|]. apply andb_prop in H as [M%N.leb_le H].
  exact (wins_units k s (inside_can _ _ _ H W) M).
Qed.

Lemma refutes_sound f k h : true_fact f -> refutes f k h = true -> ~ can k h.
Proof.
  destruct f as [[|] k' g]; [easy|]. unfold refutes; cbn [verdict budget about andb negb].
  intros No%true_no [L%Nat.leb_le H]%andb_prop W. exact (No (can_le _ _ _ L (inside_can _ _ _ H W))).
Qed.

(** One of [known] solves or refutes the subject of [goal], as its verdict requires. *)
Definition implied (known : list fact) (goal : fact) : bool :=
  existsb (fun f => (if verdict goal then solves else refutes) f (budget goal) (about goal)) known.

Lemma implied_sound known goal : Forall true_fact known -> implied known goal = true -> true_fact goal.
Proof.
  rewrite Forall_forall. intros Known (f & True%Known & H)%existsb_exists. destruct goal as [[|] k h].
  - apply true_yes. exact (solves_sound f k h True H).
  - apply true_no. exact (refutes_sound f k h True H).
Qed.

Lemma all_implied_sound known goals :
  Forall true_fact known -> forallb (implied known) goals = true -> Forall true_fact goals.
Proof. intro Known. rewrite forallb_forall, Forall_forall. eauto using implied_sound. Qed.
