"""Environment variables by which the commands tell a kernel about its surroundings."""

# The file that `reliabnb run` will keep as NAME.xlsx.
WORKBOOK_VARIABLE = "RELIABNB_WORKBOOK"
# The one folder that `reliabnb app` may read, and which a typed path is relative to.
FOLDER_VARIABLE = "RELIABNB_FOLDER"
# Set when calculators are served to other machines, whose users must not name files on this one.
NO_PATHS_VARIABLE = "RELIABNB_UPLOADS_ONLY"
