(** The rule [cuts]: list the options of each part, tabulate the inequalities on them, and walk. *)
From Coq Require Import Arith.
From Qgt Require Export Walk.

(** How many inequalities thin out the options before the others are tabulated. Any value is sound. This one was
    fitted on samples of the nine-test certificates. *)
Definition first_few : nat := 4.

(** * Numbering the options, and tabulating *)

Fixpoint number_all (from : int) (menus : list (list choice)) : list domain :=
  match menus with
  | [] => []
  | menu :: rest => number from menu :: number_all (from + word (count menu)) rest
  end.

(** Applies each inequality once. Then [rest] has to cover what remains. *)
Definition sieve (qs : list (choice -> int)) (menus : list (list choice))
    (rest : list vector -> list domain -> bool) : bool :=
  let all := concat menus in
  if count all <? modulus then
    match narrow max_int [] (map (fun q => of_list (map q all)) qs) (number_all 0 menus) with
    | (_, None) => true
    | (columns, Some domains) => rest columns domains
    end
  else false.

(** The choices of a part that a cut in normal form may take. *)
Definition menu (R : region) (L : limits) (p : part) : list choice :=
  if is_square p then filter (fun c => oriented (picked c)) (choices R L p) else choices R L p.

(** A domain has fewer than 2^25 options, so it is used up by that many halvings and one choice. *)
Definition walk_fuel (s : state) : nat := S (26 * length s).

(** Every cut in normal form is covered or excused. *)
Definition covered (R : region) (L : limits) (qs : list (choice -> int)) (hints : index) (excused : list pick -> bool)
    (s : state) : bool :=
  match s with
  | [] => false
  | p :: others =>
      if forallb (fun p : part => fst p <=? max_shore) s then
        let menus := filter (fun c => may_lead (picked c)) (menu R L p) :: map (menu R L) others in
        sieve (firstn first_few qs) menus (fun _ domains =>
        sieve qs (map (map snd) domains) (fun columns domains =>
          if walk hints excused (walk_fuel s) (Sketch [] [] []) 0 columns (Branch false [] domains)
          then true else false))
      else false
  end.

(** * Soundness *)

Lemma number_all_drawn cs menus : drawn cs menus -> forall from, val from + count (concat menus) < modulus ->
  exists target, map snd target = cs /\ drawn target (number_all from menus) /\
    Forall (fun e : entry => exists n, val (fst e) = val from + N.of_nat n /\ nth_error (concat menus) n = Some (snd e))
      target.
Proof.
  induction 1 as [|c menu cs menus Hc _ IH]; intros from Few; [exists []; repeat constructor|].
  cbn [concat number_all] in *. unfold count in Few. rewrite length_app in Few.
  assert (Next : val (from + word (count menu)) = val from + count menu).
  { unfold count. rewrite val_add; rewrite val_word; lia. }
  destruct (IH (from + word (count menu))%uint63) as (target & <- & Drawn & Placed); [rewrite Next; unfold count; lia|].
  rewrite <- (number_elements menu from) in Hc. apply in_map_iff in Hc as ([i c'] & <- & Hc).
  exists ((i, c') :: target). split; [easy|]. split; constructor; try easy.
  - apply number_nth in Hc as (n & E & Hn); [|unfold count; lia]. exists n. split; [exact E|].
    rewrite nth_error_app1; [exact Hn|]. apply nth_error_Some. congruence.
  - revert Placed. apply Forall_impl. intros e (n & E & Hn). exists (length menu + n)%nat.
    rewrite Next in E. unfold count in E. split; [lia|]. rewrite nth_error_app2 by lia. rewrite <- Hn. f_equal. lia.
Qed.

(** If the choices [cs] meet every inequality, they survive the sieve. *)
Lemma sieve_sound qs menus rest cs :
  Forall (fun q => total (fun c => val (q c)) cs <= full_price) qs -> drawn cs menus -> sieve qs menus rest = true ->
  exists target columns domains,
    map snd target = cs /\ met target columns /\ drawn target domains /\ rest columns domains = true.
Proof.
  intros Meets Drawn. unfold sieve. destruct (N.ltb_spec (count (concat menus)) modulus) as [Few|]; [|easy].
  destruct (number_all_drawn cs menus Drawn 0 Few) as (target & <- & Drawn' & Placed).
  destruct (narrow _ _ _ _) as [columns result] eqn:E. apply (narrow_sound target) in E as [Met Keeps].
  - destruct (Keeps target (Permutation_refl _) Drawn') as (domains & -> & ?). now exists target, columns, domains.
  - apply Forall_map. revert Meets. apply Forall_impl. intros q <-. rewrite total_map. apply total_le.
    rewrite Forall_forall in Placed. intros e (n & En & Hn)%Placed. rewrite val_0 in En.
    destruct (get_map q (concat menus) (fst e)) as [->|(c & Hc & ->)]; [apply N.le_0_l|].
    replace (N.to_nat (val (fst e))) with n in Hc by lia. rewrite Hn in Hc. now injection Hc as <-.
Qed.

Lemma drawn_choices (target : list entry) domains : drawn target domains -> drawn (map snd target) (map (map snd) domains).
Proof. induction 1; constructor; [now apply in_map|easy]. Qed.

Lemma menus_complete R k L c : sound_limits k L ->
  (forall o, In o c -> viable k o /\ oriented o = true /\ fst (whole o) <= max_shore) ->
  drawn (map (choice_of R) c) (map (menu R L) (map whole c)).
Proof.
  intro Limits. induction c as [|o c IH]; intro H; constructor; [|apply IH; auto using in_cons].
  destruct (H o (in_eq _ _)) as (Viable & Oriented & Small).
  pose proof (choices_complete R k L o Limits Viable Small). unfold menu.
  destruct (is_square _); [now apply filter_In|easy].
Qed.

(** A cut loses, unless one of its class is excused. *)
Theorem covered_sound R k L qs hints excused c0 :
  sound_limits k L -> Forall (sound_inequality R k) qs -> sound_index k hints ->
  (forall c, same_class c0 c -> forall options, Permutation c options -> excused options = false) ->
  covered R L qs hints excused (map whole c0) = true -> ~ winning k c0.
Proof.
  intros Limits Sound Hints Unexcused Covered W. destruct c0 as [|o0 c0]; [easy|].
  destruct (normal_cut o0 c0) as (o & c & Same & [Oriented Sorted] & Leads). rewrite Forall_forall in Oriented.
  apply (class_winning _ _ _ Same) in W. pose proof (eq_sym (class_whole _ _ Same)) as E.
  destruct (map whole (o0 :: c0)) as [|p others]; [easy|]. unfold covered in Covered.
  destruct (forallb _ _) eqn:Small; [|easy]. rewrite forallb_forall in Small.
  set (cs := map (choice_of R) (o :: c)).
  assert (Meets : Forall (fun q => total (fun c => val (q c)) cs <= full_price) qs).
  { revert Sound. apply Forall_impl. intros q H. unfold cs. rewrite total_map. exact (H _ W). }
  assert (Drawn : drawn cs (map (menu R L) (p :: others))).
  { rewrite <- E in *. apply (menus_complete R k); [easy|]. intros x Hx.
    split; [exact (winning_viable k _ x W Hx)|]. split; [auto|now apply N.leb_le, Small, in_map]. }
  apply (sieve_sound _ _ _ cs) in Covered.
  - destruct Covered as (first & _ & domains & Ecs & _ & Left%drawn_choices & Covered). rewrite Ecs in Left.
    destruct (sieve_sound _ _ _ cs Meets Left Covered) as (target & columns & open & Et & Met & Open & Walked).
    assert (Picks : map pick_in target = o :: c).
    { transitivity (map picked (map snd target)); [now rewrite map_map|].
      rewrite Et. unfold cs. rewrite map_map. apply map_id. }
    specialize (Unexcused _ Same). rewrite <- Picks in W, Sorted, Unexcused.
    destruct (walk _ _ _ _ _ columns _) as [[? ?]|] eqn:Walk; [|easy].
    destruct (walk_sound _ _ k target Hints W Unexcused _ _ _ _ _ _ _ Met Walk) as [_ []]. now exists target.
  - rewrite <- (firstn_skipn first_few qs) in Meets. now apply Forall_app in Meets.
  - inversion_clear Drawn. constructor; [now apply filter_In|easy].
Qed.
