(** The [n] hints of a step, indexed so that one inside a given child is found quickly.

    The index only proposes a hint, and [inside_state] confirms it. So all that is proved of the index is that it
    returns nothing but what was put in. *)
From Qgt Require Export Words Inside.

(** A trie of states, each read from its widest part to its narrowest.
    A node stands for the part [n]:[m]. A hint may end [here] or go on [below], and [next] has the alternatives to
    this part, in rising order. [least] is the least mass of a hint from this part on. *)
Inductive index :=
| NoHints
| Node (n m least : int) (here : option state) (below next : index).

Definition small_part := (int * int)%type.
Definition shrink (s : state) : list small_part := map (fun p : part => (word (fst p), word (snd p))) s.

Local Open Scope uint63_scope.

Definition small_mass (s : list small_part) : int := fold_left (fun sum p => sum + fst p * snd p) s 0.

(** Adds [hint], of which the parts [path] remain to be placed. *)
Fixpoint add_path (hint : state) (path : list small_part) : index -> index :=
  match path with
  | [] => fun t => t
  | (n, m) :: rest =>
      let join least here below next :=
        Node n m (lesser least (small_mass path)) (match rest with [] => Some hint | _ => here end)
          (add_path hint rest below) next in
      fix among t :=
        match t with
        | NoHints => join max_int None NoHints NoHints
        | Node n' m' least here below next =>
            if (if n' =? n then m' <? m else n' <? n) then Node n' m' least here below (among next)
            else if (n' =? n) && (m' =? m) then join least here below next
            else join max_int None NoHints t
        end
  end.

Definition make_index (hints : list state) : index :=
  fold_left (fun t hint => add_path hint (shrink (sort_by wider hint)) t) hints NoHints.

(** The mass of the first part that n:m fits in, or 0. *)
Fixpoint first_fit (n m : int) (g : list small_part) : int :=
  match g with
  | [] => 0
  | (n', m') :: rest => if (if n' <? n then true else m' <? m) then first_fit n m rest else n' * m'
  end.

Fixpoint remove_fit (n m : int) (g : list small_part) : list small_part :=
  match g with
  | [] => []
  | ((n', m') as p) :: rest => if (if n' <? n then true else m' <? m) then p :: remove_fit n m rest else rest
  end.

Fixpoint widest (g : list small_part) (top : int) : int :=
  match g with [] => top | (n, _) :: rest => widest rest (if top <? n then n else top) end.

(** Looks for a hint inside [g], which is sorted thinnest first, has this mass, and no shore above [top].
    Hints are nearly as heavy as the children that hold them, so the mass that a match wastes soon ends a branch. *)
Fixpoint search (t : index) (g : list small_part) (mass top : int) : option state :=
  match t with
  | NoHints => None
  | Node n m least here below next =>
      if top <? n then None else
      let used := if mass <? least then 0 else first_fit n m g in
      if (if used =? 0 then true else mass - used + n * m <? least) then search next g mass top else
      match here with
      | Some hint => Some hint
      | None =>
          let g' := remove_fit n m g in
          match search below g' (mass - used) (widest g' 0) with
          | Some hint => Some hint
          | None => search next g mass top
          end
      end
  end.

(** Adds a piece to a child, which it keeps as [search] wants it. *)
Definition add_piece (a b : int) (g : list small_part) : list small_part :=
  insert_by (fun p q => snd p <? snd q) (if a <? b then (b, a) else (a, b)) g.

(** The children of the options chosen so far, as machine integers. They only guide [search]. *)
Record sketch := Sketch { small0 : list small_part; small1 : list small_part; small2 : list small_part }.

Definition add_option (o : pick) (s : sketch) : sketch :=
  let '(a, b, c, d) := (word (left_in o), word (right_in o), word (left_out o), word (right_out o)) in
  Sketch (add_piece c d (small0 s)) (add_piece a d (add_piece c b (small1 s))) (add_piece a b (small2 s)).

Definition refutes_child (t : index) (parts : list small_part) (child : cut -> state) (c : cut) : bool :=
  match search t parts (small_mass parts) (widest parts 0) with
  | Some hint => inside_state hint (child c)
  | None => false
  end.

Local Close Scope uint63_scope.

(** Whether a hint is inside a child of the options chosen so far. *)
Definition refutes_cut (t : index) (s : sketch) (c : cut) : bool :=
  if refutes_child t (small1 s) child1 c then true
  else if refutes_child t (small0 s) child0 c then true else refutes_child t (small2 s) child2 c.

(** * Soundness *)

Fixpoint sound_index (k : nat) (t : index) : Prop :=
  match t with
  | NoHints => True
  | Node _ _ _ here below next =>
      (forall hint, here = Some hint -> ~ wins k hint) /\ sound_index k below /\ sound_index k next
  end.

Lemma add_path_sound k hint path : ~ wins k hint -> forall t, sound_index k t -> sound_index k (add_path hint path t).
Proof.
  intro No. induction path as [|[n m] rest IH]; [easy|].
  assert (Join : forall least here below next, sound_index k (Node n m least here below next) ->
    sound_index k (Node n m least (match rest with [] => Some hint | _ => here end) (add_path hint rest below) next)).
  { intros least here below next (Here & Below & Next). repeat split; auto. destruct rest; [congruence|easy]. }
  induction t as [|n' m' least here below _ next IHnext]; intro Sound; cbn [add_path].
  - now apply Join.
  - destruct (if (n' =? n)%uint63 then _ else _); [|destruct (_ && _); apply Join; [exact Sound|now split]].
    destruct Sound as (Here & Below & Next). repeat split; [easy..|exact (IHnext Next)].
Qed.

Lemma make_index_sound k hints : Forall (fun hint => ~ wins k hint) hints -> sound_index k (make_index hints).
Proof.
  unfold make_index. intro Hints. generalize (I : sound_index k NoHints). generalize NoHints.
  induction Hints; intros t Sound; cbn [fold_left]; auto using add_path_sound.
Qed.

Lemma search_sound k t hint : sound_index k t -> forall g mass top, search t g mass top = Some hint -> ~ wins k hint.
Proof.
  induction t as [|n m least here below IHbelow next IHnext]; [easy|].
  intros (Here & Below & Next) g mass top. cbn [search]. destruct (top <? n)%uint63; [easy|].
  destruct (if (_ =? 0)%uint63 then true else _); [now apply IHnext|]. destruct here; [apply Here|].
  destruct (search below _ _ _) eqn:E; [intros [= ->]; eauto|now apply IHnext].
Qed.

Lemma refutes_child_sound k t parts child c : sound_index k t -> wins k (child c) -> refutes_child t parts child c = false.
Proof.
  intros Sound W. unfold refutes_child. destruct (search _ _ _ _) as [hint|] eqn:E; [|easy].
  destruct (inside_state hint _) eqn:Inside; [|easy].
  destruct (search_sound k t hint Sound _ _ _ E). revert W. now apply wins_embeds, inside_state_embeds.
Qed.

Theorem refutes_cut_sound k t s c rest : sound_index k t -> winning k (c ++ rest) -> refutes_cut t s c = false.
Proof.
  intros Sound W. apply (winning_embeds k c) in W as (W0 & W1 & W2).
  - unfold refutes_cut. now rewrite !(refutes_child_sound k).
  - unfold children_embed, child0, child1, child2. rewrite !map_app, flat_map_app. repeat split; apply embeds_prefix.
Qed.
