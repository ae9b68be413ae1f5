package views

import "ambit/models"

type explained struct {
	privilege models.Privileges
	meaning   string
}

// privilegeGroups explains every privilege in plain words, grouped as forms show them.
var privilegeGroups = []struct {
	title      string
	privileges []explained
}{
	{"Their own team", []explained{
		{models.TeamRO, "Read the team’s drafts"},
		{models.TeamUserRW, "Change team-mates’ drafts"},
		{models.TeamLeader, "Lead: change the team’s and team-mates’ drafts, and run its reviews"},
	}},
	{"Related teams", []explained{
		{models.TeamDownRO, "Read the drafts of all sub-teams, but not of their members"},
		{models.TeamUpRO, "Read the drafts of the teams above, but not of their members"},
		{models.TeamBypass, "Read the drafts of sibling teams and of their members"},
	}},
	{"Baselines", []explained{
		{models.ProjectRO, "Read the current versions"},
		{models.BaselineRO, "Read open, superseded and retired versions"},
	}},
	{"Work on items", []explained{
		{models.ItemCreate, "Create items, drafts and folders"},
		{models.Approval, "Vote in reviews"},
		{models.TeamReassign, "Direct what passed a review to a sub-team or a member"},
		{models.AllowImport, "Import files"},
		{models.AllowExport, "Export files"},
	}},
	{"Across the whole tree", []explained{
		{models.DraftAllRO, "Read every user’s drafts"},
		{models.TeamAllRO, "Read every team’s drafts"},
		{models.BaselineRW, "Read and amend any baselined version; each use is logged"},
	}},
	{"Administration", []explained{
		{models.ProjectAdmin, "Run Project Setup, baselines and the log; can give anyone any privilege"},
		{models.ModifyUserDown, "Edit the profiles of people in sub-teams"},
		{models.FolderAdmin, "Open every folder, and set permissions for their own groups"},
		{models.SecurityAdmin, "Open every folder, and set permissions for any group"},
	}},
}
